import { MOST_ERROR_INSTANCES } from '../measure/error-view.ts';
import { HEAT_COLORS, heatLabels } from '../measure/heat-scale.ts';
import { element } from './dom.ts';

/** The scale of the error view. */
export function showLegend(visible: boolean): void {
  element('legend').hidden = !visible;
  element('legend-caption').textContent = `Normal error (up to ${MOST_ERROR_INSTANCES} instances)`;
  const stops = HEAT_COLORS.map((color) => `rgb(${color.join()})`);
  element('legend-bar').style.background = `linear-gradient(to right, ${stops.join()})`;
  element('legend-labels').replaceChildren(
    ...heatLabels().map((textContent) => Object.assign(document.createElement('span'), { textContent })),
  );
}
