import { Chart, Legend, LineElement, LinearScale, PointElement, ScatterController } from "chart.js";

Chart.register(Legend, LineElement, LinearScale, PointElement, ScatterController);

/** Chart.js with the parts that `chartSetup` uses; the rest stays out of the bundle. */
export { Chart };
