export { differentiateModels } from "./symbolic/derivative";
export { typeset } from "./symbolic/typeset";
