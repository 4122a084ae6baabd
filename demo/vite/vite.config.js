import tagwright from "tagwright/vite";

export default { plugins: [tagwright("manifest.yaml")] };
