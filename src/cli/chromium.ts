import { existsSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const EXECUTABLES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const USUAL_PLACES = [
  '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome',
  'C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe',
];

/** The browser named by SINEW_CHROMIUM, or else the first on PATH. */
export function findChromium(): string | undefined {
  if (process.env.SINEW_CHROMIUM) return process.env.SINEW_CHROMIUM;
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  const onPath = EXECUTABLES.flatMap((name) => folders.map((folder) => join(folder, name)));
  const found = [...onPath, ...USUAL_PLACES].find(existsSync);
  return found && realpathSync(found);
}

/** Flags that give a headless Chromium WebGPU with unrounded timestamps, and keep it off the network. */
export function chromiumFlags(software: boolean): string[] {
  const flags = [
    '--enable-unsafe-webgpu',
    '--enable-webgpu-developer-features',
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--no-first-run',
  ];
  // With fewer of these, compute works but the device is lost at the first canvas frame.
  const swiftShader = [
    '--use-webgpu-adapter=swiftshader',
    '--enable-features=Vulkan',
    '--use-vulkan=swiftshader',
    '--use-angle=swiftshader',
  ];
  return software ? [...flags, ...swiftShader] : flags;
}
