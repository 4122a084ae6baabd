export { GET, POST } from "tagwright/next";
