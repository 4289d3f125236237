/** Adds a parameter, in place of any of that name. The rest of the query keeps its spelling. */
export function withParameter(address: string, name: string, value: string): string {
  const url = new URL(address);
  const others = url.search
    .slice(1)
    .split('&')
    .filter((pair) => pair !== '' && !new URLSearchParams(pair).has(name));
  url.search = [...others, `${name}=${encodeURIComponent(value)}`].join('&');
  return url.href;
}
