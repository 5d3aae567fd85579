import { Shell } from './shell/shell.ts';

// Not a top-level await: lazily loaded chunks import this one, and would wait on it for ever.
void new Shell().start();
