import { messageOf, SinewError } from '../model/errors.ts';
import { element } from './dom.ts';

/** A fraction of zero shows work of unknown length. */
export function showProgress(step: string, fraction: number): void {
  const bar = element<HTMLProgressElement>('progress-bar');
  if (fraction > 0) bar.value = fraction;
  else bar.removeAttribute('value');
  element('progress-step').textContent = step;
  element('progress').hidden = false;
}

export function hideProgress(): void {
  element('progress').hidden = true;
}

export function showError(error: unknown): void {
  element('error-text').textContent = messageOf(error);
  element('error').hidden = false;
}

export function hideError(): void {
  element('error').hidden = true;
}

export function showWarnings(warnings: readonly string[]): void {
  const items = warnings.map((textContent) => Object.assign(document.createElement('li'), { textContent }));
  element('warning-list').replaceChildren(...items);
  element('warning-count').textContent = items.length === 1 ? '1 warning' : `${items.length} warnings`;
  element('warnings').hidden = items.length === 0;
}

/** Replaces the picture with the reason why there can be none. */
export function showStopped(error: unknown): void {
  const missing = error instanceof SinewError && error.code === 'no-webgpu';
  element('stopped-title').textContent = missing
    ? 'Sinew needs WebGPU'
    : 'Drawing has stopped. Reload the page.';
  element('stopped-cause').textContent = messageOf(error);
  element('stopped').hidden = false;
  element<HTMLFieldSetElement>('controls').disabled = true;
}
