import type { VNode } from "preact";
import type { Change } from "../../../authoring/diff/index.js";
import type { ListedRelease } from "../../../build/releases.js";
import { Card, Help } from "../../../studio/app/parts.js";
import { Changes } from "../../../studio/app/screens/review/changes.js";
import { useLoaded } from "../hooks.js";
import { Pending, timeOf } from "../parts.js";
import { sizeChange } from "../sizes.js";

export interface Pair {
  from: string;
  to: string;
}

interface CompareProps {
  env: string;
  releases: ListedRelease[];
  pair: Pair;
  onChoose(pair: Pair): void;
}

export function Compare({ env, releases, pair, onChoose }: CompareProps): VNode {
  const compared = useLoaded<{ changes: Change[] }>(`environments/${env}/compare?${new URLSearchParams({ ...pair })}`);
  const changes = compared.value?.changes;
  const bytesOf = (hash: string): number => releases.find((release) => release.hash === hash)?.sizes.gzip ?? 0;
  const choice = (side: keyof Pair, label: string): VNode => (
    <label class="line centered">
      {label}
      <select
        id={`compare-${side}`}
        value={pair[side]}
        onChange={({ currentTarget }) => onChoose({ ...pair, [side]: currentTarget.value })}
      >
        {releases.map(({ hash, builtAt, live }) => (
          <option key={hash} value={hash}>
            {hash} · {timeOf(builtAt)}
            {live && " · live"}
          </option>
        ))}
      </select>
    </label>
  );
  return (
    <Card title="Compare two releases">
      <div class="line wrapping">
        {choice("from", "From")}
        {choice("to", "To")}
      </div>
      <Pending of={compared} />
      {changes && (changes.length ? <Changes changes={changes} /> : <p>They have the same tags and settings.</p>)}
      {changes && <Help text={sizeChange(bytesOf(pair.from), bytesOf(pair.to))} />}
    </Card>
  );
}
