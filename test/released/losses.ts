const isObject = (value) => typeof value === 'object' && value !== null;

/** What `now` lacks of `kept`, or has changed. It may have more fields and items, in any order. */
export function losses(kept, now, at = '') {
  if (!isObject(kept) || !isObject(now) || Array.isArray(kept) !== Array.isArray(now))
    return kept === now ? [] : [`${at} was ${JSON.stringify(kept)}, is ${JSON.stringify(now)}`];
  if (!Array.isArray(kept))
    return Object.keys(kept).flatMap((key) => losses(kept[key], now[key], `${at}.${key}`));

  const unmatched = [...now];
  return kept.flatMap((item, index) => {
    const match = unmatched.findIndex((other) => losses(item, other).length === 0);
    if (match >= 0) {
      unmatched.splice(match, 1);
      return [];
    }
    const namesake = item?.id && unmatched.find((other) => other?.id === item.id);
    if (namesake) return losses(item, namesake, `${at}[${index}]`);
    return [`${at} has lost ${JSON.stringify(item)}`];
  });
}
