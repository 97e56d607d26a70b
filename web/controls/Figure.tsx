/** One of the totals below the canvas. */
export function Figure({ label, value, title }: { label: string; value: string; title?: string }) {
  return (
    <div class="figure" title={title}>
      <dt>{label}</dt>
      <dd>{value}</dd>
    </div>
  );
}
