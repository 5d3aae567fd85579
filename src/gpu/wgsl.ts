const files = import.meta.glob<string>('../../wgsl/**/*.wgsl', {
  query: '?raw',
  import: 'default',
  eager: true,
});

/** A module's name is its path below wgsl/, without the extension: `blend/lbs`. */
export function moduleSource(name: string): string | undefined {
  return files[`../../wgsl/${name}.wgsl`];
}

export function moduleNames(): string[] {
  return Object.keys(files).map((path) => path.slice('../../wgsl/'.length, -'.wgsl'.length));
}
