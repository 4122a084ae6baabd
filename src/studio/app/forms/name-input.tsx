import type { VNode } from "preact";
import { useId, useState } from "preact/hooks";
import { Message } from "../parts.js";

interface NameInputProps {
  value: string;
  label: string;
  id?: string;
  describedBy?: string;
  className?: string;
  placeholder?: string;
  offers?(): string[];
  faultOf?(text: string): string | undefined;
  onDone(text: string): void;
}

/** Text that counts only once it is finished, such as a name that other things depend on. Escape gives up the typing. */
export function NameInput(props: NameInputProps): VNode {
  const { value, label, id, describedBy, className, placeholder, offers, faultOf, onDone } = props;
  const [typed, setTyped] = useState<string>();
  const [refusal, setRefusal] = useState<string>();
  const [listed, setListed] = useState<string[]>([]);
  const own = useId();
  const faultIn = (text?: string): string | undefined =>
    text === undefined || text === value ? undefined : faultOf?.(text);
  const fault = faultIn(typed);

  const finish = ({ value: text }: HTMLInputElement): void => {
    if (typed === undefined) return;
    setTyped(undefined);
    const reason = faultIn(text);
    if (reason) setRefusal(`The name was not changed. ${reason}`);
    else if (text !== value) onDone(text);
  };
  const onKeyDown = (event: KeyboardEvent & { currentTarget: HTMLInputElement }): void => {
    if (event.key === "Enter" && !event.isComposing && !fault) finish(event.currentTarget);
    if (event.key === "Escape") setTyped(undefined);
  };
  const message = fault ?? refusal;
  return (
    <div class="name-input">
      <input
        id={id}
        class={className}
        aria-label={label}
        aria-invalid={!!fault}
        aria-describedby={[message && own, describedBy].filter(Boolean).join(" ") || undefined}
        placeholder={placeholder}
        list={offers && `${own}-offers`}
        autocomplete="off"
        spellcheck={false}
        value={typed ?? value}
        onFocus={() => {
          setRefusal(undefined);
          if (offers) setListed(offers());
        }}
        onInput={(event) => setTyped(event.currentTarget.value)}
        onKeyDown={onKeyDown}
        onBlur={(event) => finish(event.currentTarget)}
      />
      {offers && (
        <datalist id={`${own}-offers`}>
          {listed.map((offer) => (
            <option key={offer} value={offer} />
          ))}
        </datalist>
      )}
      {message && (
        <div class="messages" id={own} role="alert">
          <Message problem={{ severity: fault ? "error" : "warning", message }} />
        </div>
      )}
    </div>
  );
}
