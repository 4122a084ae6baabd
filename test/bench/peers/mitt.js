// The floor: an emitter with no data layer, order, consent or error handling.
import mitt from "mitt";

window.setUp = (names, state, onHit) => {
  const emitter = mitt();
  names.forEach((name, id) => {
    emitter.on(name, (data) => state.page.type === "product" && onHit(id, data));
  });
  return emitter.emit;
};
