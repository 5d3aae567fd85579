function ask(message) {
  const worker = new Worker(new URL('./worker.js', import.meta.url), { type: 'module' });
  worker.postMessage(message);
  return new Promise((resolve, reject) => {
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data.result));
  });
}

/** One worker loads, and another draws. */
window.show = async (url) => ask({ asset: await ask({ url: new URL(url, location.href).href }) });
