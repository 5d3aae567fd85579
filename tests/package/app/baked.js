import { loadBakedAsset } from 'sinew-webgpu';
import { draw } from './draw.js';

window.show = async (url) => draw(await loadBakedAsset(url));
