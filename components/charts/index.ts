export { LimitLineChart, type LinePoint } from "./limit-line-chart";
export { REST_COLOR, SERIES_COLORS, seriesColor } from "./series-color";
export { type BarPoint, StackedBarChart } from "./stacked-bar-chart";
export { Swatch } from "./swatch";
