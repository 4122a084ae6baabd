import node from "@astrojs/node";

export default { output: "server", adapter: node({ mode: "standalone" }), site: "https://shop.example" };
