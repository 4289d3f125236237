export type Paging = { page: number; per_page: number };
type Page<Row> = { data: Row[]; last_page: number };

export async function everyPage<Row>(
  read: (paging: Paging) => Promise<{ data?: Page<Row> }>,
): Promise<Row[]> {
  const rows: Row[] = [];
  for (let page = 1; ; page++) {
    const { data, last_page } = (await read({ page, per_page: 100 })).data!;
    rows.push(...data);
    if (page >= last_page) return rows;
  }
}
