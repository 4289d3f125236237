/** A slug mostly repeats the name, so it is kept only where it tells two of one name apart. */
export function withTellingSlugs<Named extends { name: string; slug: string }>(
  items: readonly Named[],
): (Omit<Named, 'slug'> & { slug?: string })[] {
  const counts = new Map<string, number>();
  for (const { name } of items) counts.set(name, (counts.get(name) ?? 0) + 1);
  return items.map((item) => (counts.get(item.name) === 1 ? { ...item, slug: undefined } : item));
}
