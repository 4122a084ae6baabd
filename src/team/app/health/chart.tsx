import type { VNode } from "preact";
import { useEffect, useRef } from "preact/hooks";
import Plot from "uplot";
import type { Health } from "../../health/protocol.js";

export interface Line {
  label: string;
  /** The name of one of the page's colours. */
  colour: string;
  values: (number | null)[];
}

interface ChartProps {
  of: Pick<Health, "times" | "loads" | "releases">;
  lines: Line[];
  /** What it shows, for those who do not see it. */
  label: string;
  /** With no axes and no legend. */
  isSmall?: boolean;
}

/** A canvas takes no CSS variable, and these depend on the theme. */
function colourOf(holder: HTMLElement, name: string): string {
  holder.style.outlineColor = `var(--${name})`;
  return getComputedStyle(holder).outlineColor;
}

function draw(holder: HTMLElement, { of: { times, loads, releases }, lines, isSmall }: ChartProps): Plot {
  const colour = (name: string) => (): string => colourOf(holder, name);
  const markReleases = (plot: Plot): void => {
    const { ctx, bbox } = plot;
    ctx.save();
    ctx.strokeStyle = colourOf(holder, isSmall ? "edge" : "muted");
    ctx.lineWidth = devicePixelRatio;
    ctx.setLineDash([3, 3]);
    ctx.beginPath();
    for (const { time } of releases) {
      const x = Math.min(plot.valToPos(Date.parse(time) / 1000, "x", true), bbox.left + bbox.width);
      if (x < bbox.left) continue;
      ctx.moveTo(x, bbox.top);
      ctx.lineTo(x, bbox.top + bbox.height);
    }
    ctx.stroke();
    ctx.restore();
  };
  const axis = {
    show: !isSmall,
    stroke: colour("muted"),
    grid: { stroke: colour("border"), width: 1 },
    ticks: { show: false },
  };
  const options: Plot.Options = {
    width: holder.clientWidth,
    height: isSmall ? holder.clientHeight : 170,
    padding: isSmall ? [2, 2, 2, 2] : undefined,
    legend: { show: !isSmall },
    cursor: { show: !isSmall, drag: { x: false } },
    scales: { y: { range: (_, __, most) => [0, most * 1.05 || 1] } },
    axes: [{ ...axis, grid: { show: false } }, axis],
    series: [
      {},
      ...lines.map((line) => ({
        label: line.label,
        stroke: colour(line.colour),
        width: 1.5,
        spanGaps: true,
        points: { show: line.values.filter((value) => value !== null).length === 1, size: 4 },
      })),
    ],
    hooks: { drawClear: [markReleases] },
  };
  // It begins a step ahead of the first report.
  const first = Math.max(loads.findIndex(Boolean) - 1, 0);
  return new Plot(options, [times.slice(first), ...lines.map(({ values }) => values.slice(first))], holder);
}

/** It is drawn only while it is in sight, since a list may have hundreds. */
export function Chart(props: ChartProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the lines follow from the figures and the label.
  useEffect(() => {
    const holder = element.current as HTMLElement;
    let plot: Plot | undefined;
    let isSeen = false;
    const redraw = (): void => {
      plot?.destroy();
      plot = isSeen ? draw(holder, props) : undefined;
    };
    const sight = new IntersectionObserver((entries) => {
      isSeen = !!entries.at(-1)?.isIntersecting;
      redraw();
    });
    const size = new ResizeObserver(() => plot && plot.width !== holder.clientWidth && redraw());
    const theme = new MutationObserver(redraw);
    const system = matchMedia("(prefers-color-scheme: dark)");
    sight.observe(holder);
    size.observe(holder);
    theme.observe(document.documentElement, { attributeFilter: ["style"] });
    system.addEventListener("change", redraw);
    return () => {
      for (const observer of [sight, size, theme]) observer.disconnect();
      system.removeEventListener("change", redraw);
      plot?.destroy();
    };
  }, [props.of, props.label]);
  return <div ref={element} class={props.isSmall ? "chart small" : "chart"} role="img" aria-label={props.label} />;
}
