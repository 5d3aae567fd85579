import { HighlightStyle, StreamLanguage, syntaxHighlighting, type StringStream } from '@codemirror/language';
import type { Extension } from '@codemirror/state';
import { tags } from '@lezer/highlight';

const KEYWORD =
  /^(alias|break|case|const|const_assert|continue|continuing|default|diagnostic|discard|else|enable|fn|for|if|let|loop|override|requires|return|struct|switch|var|while)$/;
/** WGSL's own, and by Sinew's convention any name in PascalCase. */
const TYPE =
  /^(bool|[fiu]32|f16|vec[234][fhiu]?|mat[234]x[234][fh]?|array|atomic|ptr|sampler\w*|texture_\w+|[A-Z]\w*[a-z]\w*)$/;
const CONSTANT = /^(true|false|[A-Z][A-Z\d_]+)$/;
const NUMBER = /^(0x[\da-f.]+(p[-+]?\d+)?|(\d+\.?\d*|\.\d+)(e[-+]?\d+)?)[fhiu]?/i;

interface State {
  /** Block comments nest. */
  depth: number;
}

function token(stream: StringStream, state: State): string | null {
  if (stream.match('/*')) state.depth++;
  else if (state.depth === 0) return codeToken(stream);
  else if (stream.match('*/')) state.depth--;
  else stream.next();
  return 'comment';
}

function codeToken(stream: StringStream): string | null {
  if (stream.match(/^\/\/.*/)) return 'comment';
  if (stream.match(/^@\w+/)) return 'meta';
  if (stream.match(NUMBER)) return 'number';
  if (!stream.match(/^\w+/)) {
    stream.next();
    return null;
  }
  const word = stream.current();
  if (KEYWORD.test(word)) return 'keyword';
  if (TYPE.test(word)) return 'typeName';
  if (CONSTANT.test(word)) return 'number';
  return stream.peek() === '(' ? 'variableName.function' : null;
}

export function wgsl(): Extension {
  const language = StreamLanguage.define<State>({
    name: 'wgsl',
    startState: () => ({ depth: 0 }),
    token,
    languageData: { commentTokens: { line: '//' } },
  });
  const style = HighlightStyle.define([
    { tag: tags.comment, class: 'wgsl-comment' },
    { tag: [tags.keyword, tags.meta], class: 'wgsl-keyword' },
    { tag: tags.typeName, class: 'wgsl-type' },
    { tag: tags.number, class: 'wgsl-number' },
    { tag: tags.function(tags.variableName), class: 'wgsl-function' },
  ]);
  return [language, syntaxHighlighting(style)];
}
