// Chinese and Japanese have no spaces between their words.

const UNSPACED = /[\p{scx=Han}\p{scx=Hiragana}\p{scx=Katakana}\uff01-\uff60]/u;

export const hasUnspaced = (text = "") => UNSPACED.test(text);

export const spaceBetween = (before, after) =>
  hasUnspaced([...before].at(-1)) || hasUnspaced([...after][0]) ? "" : " ";

export const joined = (words) =>
  words.reduce((text, word) => (text + spaceBetween(text, word) + word).trim(), "");
