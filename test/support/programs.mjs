// Finds the programs that tests drive. One that is missing is installed, or its absence fails the run: no test is skipped.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const PROGRAMS = {
  chromium: {
    setting: "CHROMIUM",
    debian: "chromium",
    names: ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"],
    places: [
      "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
      "/Applications/Chromium.app/Contents/MacOS/Chromium",
      "C:\\Program Files\\Google\\Chrome\\Application\\chrome.exe",
    ],
  },
  firefox: {
    setting: "FIREFOX",
    debian: "firefox-esr",
    names: ["firefox-esr", "firefox"],
    places: ["/Applications/Firefox.app/Contents/MacOS/firefox", "C:\\Program Files\\Mozilla Firefox\\firefox.exe"],
  },
  webkit: { setting: "WEBKIT_DRIVER", debian: "webkit2gtk-driver", names: ["WebKitWebDriver"], places: [] },
  xvfb: { setting: "XVFB", debian: "xvfb", names: ["Xvfb"], places: [] },
  redis: { setting: "REDIS_SERVER", debian: "redis-server", names: ["redis-server", "valkey-server"], places: [] },
};

/** The WebKit that the tests drive is WebKitGTK, which only Linux has. */
export const HAS_WEBKIT = process.platform === "linux";

/** Keeps Chromium off the network: no name but loopback's resolves. */
export const CHROMIUM_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
];

function locate({ setting, names, places }) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const onPath = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  return process.env[setting] ?? [...onPath, ...places].find((path) => existsSync(path));
}

/** The path of a program in the table above. */
export function findProgram(name) {
  const program = PROGRAMS[name];
  if (process.env.TEST_SUITE === "quick" && name !== "redis") {
    throw new Error(`A quick test asks for ${name}. Import its driver, which moves the file to the browser suite.`);
  }
  if (!locate(program) && process.getuid?.() === 0 && existsSync("/usr/bin/apt-get")) {
    console.log(`Installing ${program.debian}, which the tests need.`);
    const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
    execSync(`apt-get update -qq && apt-get install -y -qq --no-install-recommends ${program.debian}`, {
      stdio: "inherit",
      env,
    });
  }
  const path = locate(program);
  if (path && existsSync(path)) return path;
  throw new Error(
    `The tests need ${name}. Install it (on Debian: sudo apt-get install ${program.debian}), or set ${program.setting} to its path.`,
  );
}

/** Vitest's global set-up: installs once, before the workers start. */
export function setup() {
  for (const name of ["chromium", "firefox", "redis", ...(HAS_WEBKIT ? ["webkit", "xvfb"] : [])]) findProgram(name);
}
