import { useEffect, useRef } from "react";

/**
 * Calls `onShow` once each time that a component is shown: when it mounts, when `<Activity>` or the back-forward cache
 * brings it back, and when a render makes `describe` say something new.
 */
export function useShowing(describe: () => string, onShow: () => void): void {
  const { current: state } = useRef<{ shown?: string; isMounted?: boolean }>({});
  useEffect(() => {
    const before = state.shown;
    state.isMounted = true;
    state.shown = describe();
    if (state.shown !== before) onShow();

    const onPageShow = ({ persisted }: PageTransitionEvent): unknown => persisted && onShow();
    window.addEventListener("pageshow", onPageShow);
    return () => {
      window.removeEventListener("pageshow", onPageShow);
      state.isMounted = false;
      // After a render, under Strict Mode and in a hot update, the effect has run again by then.
      queueMicrotask(() => {
        if (!state.isMounted) state.shown = undefined;
      });
    };
  });
}
