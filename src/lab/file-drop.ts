import { element } from './dom.ts';

const MODEL_NAME = /\.(glb|gltf)$/i;

/** Reports a file dropped anywhere on the page, or chosen with the button. Of several, it takes the model. */
export function watchFiles(onFile: (file: File) => void): void {
  const take = (list: FileList | null | undefined): void => {
    const files = [...(list ?? [])];
    const file = files.find(({ name }) => MODEL_NAME.test(name)) ?? files[0];
    if (file) onFile(file);
  };
  const highlight = (on: boolean): void => void document.body.classList.toggle('dropping', on);

  document.addEventListener('dragover', (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    highlight(true);
  });
  document.addEventListener('dragleave', ({ relatedTarget }) => {
    if (!relatedTarget) highlight(false);
  });
  document.addEventListener('drop', (event) => {
    event.preventDefault();
    highlight(false);
    take(event.dataTransfer?.files);
  });

  const input = element<HTMLInputElement>('file');
  element('open').addEventListener('click', () => input.click());
  input.addEventListener('change', () => {
    take(input.files);
    // Otherwise choosing the same file again, after exporting it anew, would be no change.
    input.value = '';
  });
}
