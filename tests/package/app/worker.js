import { loadAsset } from 'sinew-webgpu';
import { draw } from './draw.js';

self.onmessage = ({ data: { url, asset } }) =>
  (url ? loadAsset(url) : draw(asset)).then(
    (result) => postMessage({ result }),
    (error) => postMessage({ error: error.message }),
  );
