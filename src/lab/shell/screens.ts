import type { OpenScreen } from './lab.ts';

export interface ScreenEntry {
  /** In the URL. */
  name: string;
  title: string;
  load(): Promise<{ openScreen: OpenScreen }>;
}

/** The first is the default. */
export const SCREENS: readonly ScreenEntry[] = [
  { name: 'compare', title: 'Compare', load: () => import('../compare/screen.ts') },
  { name: 'crowd', title: 'Crowd', load: () => import('../crowd/screen.ts') },
  { name: 'benchmark', title: 'Benchmark', load: () => import('../benchmark/screen.ts') },
  { name: 'shaders', title: 'Shaders', load: () => import('../shaders/screen.ts') },
];
