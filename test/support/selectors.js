import { randomOf } from "./random.js";

/** Selectors as people write and paste them, right and wrong. */
export const SELECTORS = String.raw`
a
.buy
#cart > a.btn.btn-primary
a, button
ul li:nth-child(2n + 1) > a
li:nth-child(-n+3 of .on)
li:nth-last-of-type(ODD)
a[href^="tel:"], a[href$='.pdf' i]
a[href*=pdf]
[data-track]
[ data-a = b ]
[data-a="x
[*|href]
*|a
.btn, .btn *
form:has(> input:checked)
a:not(.x, [y]):is(:hover, :focus-visible)
:where(nav, footer) a
:scope > a
:root:lang(en)
my-element:defined
svg path
.md\:flex
.w-1\/2
#\31 23
#-a
.café
.購入
a /* note */ b
A:HOVER
a>b+i~u
a:contains(Buy)
a:contains("Buy now")
li:eq(2)
li:first
li:last a
tr:even
div:visible
div:hidden
:input
input:checkbox
form :submit
option:selected
:header
a[rel!=nofollow]
a:has(img:has(b))
a:not(:contains(x))
a:not()
a:hoover
a:first-child()
li:nth-child
li:nth-child()
li:nth-child(first)
li:nth-child(1.5)
li:nth-child(2 n)
li:nth-of-type(2 of a)
#123
#1-step > a
.2col
div.3d
[data-id=123]
a[href=/cart]
a[href=https://example.com/]
a[href*=.pdf]
[title=Buy now]
[a=="b"]
[a="b" c="d"]
[a="b" s]
[="b"]
[]
a[href="x"]]
a)
a,
,a
a,,b
> a
a >
a > > b
a >>> b
a /deep/ b
a + + b
.
#
. buy
# cart
a:
a: hover
.md:flex
.w-1/2
.a..b
##a
a*
*a
[x]a
svg|a
a{color:red}
a;
.a && .b
.a || .b
!a
//div[@id="a"]
/html/body/a
$(".buy")
document.querySelector('#a')
<a class="x">
class="btn buy"
id=cart
"#a"
https://example.com/a
[data-id=“a b”]
a:matches(b)
a:-moz-any(b)
a:lang("en")
@media
50%
`
  .trim()
  .split("\n");

const PARTS =
  String.raw`a li * .b #c #1 .2 . # [d] [d=e] [d="e"] [d=1] [d~=e] [d|="e"i] [d [ ] ( ) , > + ~ | & : = " \ - _ é :hover :not( :is( :has( :nth-child( 2n +1 odd of :first :empty :lang(`.split(
    " ",
  );

/** Strings of those parts, few of which are selectors. */
export function randomSelectors(count, seed) {
  const { int, pick } = randomOf(seed);
  const part = () => (int(0, 4) ? pick(PARTS) : " ");
  return Array.from({ length: count }, () => Array.from({ length: int(1, 5) }, part).join(""));
}
