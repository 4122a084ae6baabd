import { expect, test } from "vitest";
import { stage, tag } from "../../support/stage.js";

test.each([
  [{ on: ["play"] }, /\.on.*"play" is not what a player does/],
  [{ on: ["start"], percent: [50] }, /\.percent.*counts only for "progress"/],
  [{ percent: [0] }, /\.percent.*over 0 and at most 100/],
  [{ percent: [101] }, /\.percent.*over 0 and at most 100/],
])("a video trigger with %j is refused with the place and the mend", (keys, message) => {
  expect(() => stage([tag("t", { type: "video", ...keys })])).toThrow(message);
});
