export const CURRENCY = "EUR";
export const FREE_SHIPPING = 75;
const SHIPPING = 6;

export const PRODUCTS = [
  {
    sku: "moon-vase",
    name: "Moon vase",
    category: "Vases",
    price: 68,
    glaze: "Rust and oat",
    text: "Thrown in two halves and joined at the belly. It holds a single branch as well as it holds nothing at all.",
  },
  {
    sku: "morning-mug",
    name: "Morning mug",
    category: "Table",
    price: 24,
    glaze: "Deep sea",
    text: "A generous 350 ml with a handle made for three fingers. The foot is left bare, so you can feel the clay.",
  },
  {
    sku: "slow-teapot",
    name: "Slow teapot",
    category: "Table",
    price: 82,
    glaze: "Moss",
    text: "Four cups, a built-in strainer and a spout that does not drip. Its thick walls keep the second cup warm.",
  },
  {
    sku: "harvest-bowl",
    name: "Harvest bowl",
    category: "Table",
    price: 46,
    glaze: "Honey",
    text: "Wide enough for a salad for six. The glaze pools at the bottom, a little differently in each one.",
  },
  {
    sku: "sill-planter",
    name: "Sill planter",
    category: "Garden",
    price: 38,
    glaze: "Blush",
    text: "Made for a narrow window sill, with a drainage hole and its own saucer. The plant is yours to choose.",
  },
  {
    sku: "stem-bottle",
    name: "Stem bottle",
    category: "Vases",
    price: 32,
    glaze: "Ink",
    text: "A long neck for one flower, or for oil at the table. Glazed inside and out.",
  },
];

export const productOf = (sku) => PRODUCTS.find((product) => product.sku === sku);

/** The lines and sums of a cart, which is a quantity by sku. */
export function totalsOf(cart) {
  const lines = PRODUCTS.filter(({ sku }) => Number.isInteger(cart[sku]) && cart[sku] > 0).map((product) => ({
    ...product,
    quantity: cart[product.sku],
  }));
  const count = lines.reduce((sum, { quantity }) => sum + quantity, 0);
  const value = lines.reduce((sum, { price, quantity }) => sum + price * quantity, 0);
  const shipping = value >= FREE_SHIPPING ? 0 : SHIPPING;
  return { lines, count, value, shipping, total: value + shipping };
}
