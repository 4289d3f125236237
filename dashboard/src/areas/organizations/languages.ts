const LANGUAGES = [
  { value: 'en', label: 'English' },
  { value: 'de', label: 'Deutsch' },
  { value: 'es', label: 'Español' },
];

/** The languages of pages and mail, and whatever other tag the API has been given. */
export function languagesWith(current: string | null): typeof LANGUAGES {
  if (!current || LANGUAGES.some(({ value }) => value === current)) return LANGUAGES;
  return [...LANGUAGES, { value: current, label: current }];
}
