import type { ComponentChildren, VNode } from "preact";
import { useRef } from "preact/hooks";
import { Button } from "./parts.js";

/** The two ways in which a file comes into the page. */

interface FileButtonProps {
  accept: string;
  look?: "chip";
  onFile(file: File): void;
  children: ComponentChildren;
}

export function FileButton({ accept, look, onFile, children }: FileButtonProps): VNode {
  const input = useRef<HTMLInputElement>(null);
  const take = ({ currentTarget: field }: { currentTarget: HTMLInputElement }): void => {
    const [file] = field.files ?? [];
    field.value = "";
    if (file) onFile(file);
  };
  return (
    <>
      <Button look={look} icon="upload" onClick={() => input.current?.click()}>
        {children}
      </Button>
      <input ref={input} type="file" accept={accept} hidden onChange={take} />
    </>
  );
}

type Drag = DragEvent & { currentTarget: HTMLElement };

/** The handlers of an element on which files can be dropped. It has the attribute `data-dropping` while one is over it. */
export function takingFile(onFile: (file: File) => unknown) {
  const mark = (isOver: boolean) => (event: Drag) => {
    const isMine = !!event.dataTransfer?.types.includes("Files") && !event.defaultPrevented;
    event.currentTarget.toggleAttribute("data-dropping", isMine && isOver);
    if (isMine && event.type !== "dragleave") event.preventDefault();
    return isMine;
  };
  return {
    onDragOver: mark(true),
    onDragLeave: mark(false),
    async onDrop(event: Drag) {
      if (mark(false)(event)) for (const file of [...(event.dataTransfer?.files ?? [])]) await onFile(file);
    },
  };
}
