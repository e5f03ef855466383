export { differentiateModels } from "./symbolic/model-derivatives";
export { typeset } from "./symbolic/typeset";
