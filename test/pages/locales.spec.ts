import * as de from '../../src/core/locales/de/index.js';
import * as en from '../../src/core/locales/en/index.js';
import * as es from '../../src/core/locales/es/index.js';

function placeholders(texts) {
  const entries = Object.entries(texts).map(([key, text]) => {
    expect(text.trim()).not.toBe('');
    return [key, (text.match(/\{[^}]*\}/g) ?? []).sort()];
  });
  return Object.fromEntries(entries);
}

describe.each(Object.keys(en))('%s', (namespace) => {
  test.each(Object.entries({ de, es }))(
    '%s has the keys and placeholders of English',
    (_, texts) => {
      expect(placeholders(texts[namespace])).toEqual(placeholders(en[namespace]));
    },
  );
});
