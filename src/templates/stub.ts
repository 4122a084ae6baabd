import { toScriptJson } from "./html-encoders.js";

/**
 * The script that queues what a page says before the container arrives. Every page carries it inline, so it is written
 * in short names, and explained here. A site keeps its pasted copy for years: containers must go on reading all it leaves.
 */

/** `d` is `_ddm`. Its lists `e` and `l` hold the arguments of `trigger` and `listen`. */
const QUEUES = `d=window._ddm||={e:[],l:[],trigger(...v){d.e.push(v)},listen(...v){d.l.push(v)},consent:v=>d.trigger("consent","update",v)}`;

/** `c` copies plain objects, arrays and gtag's `arguments`. `s` holds the copies so far, for the sake of cycles. */
const COPY = `c=(v,s,o=s.get(v))=>{if(!o&&[Object,Array].includes(v?.constructor)){s.set(v,o=v[Symbol.iterator]?[]:{});Object.keys(v).map(k=>o[k]=c(v[k],s))}return o||v}`;

/** `n` adds a `Note` to `_ddm.p` until a container is there, and one more when the present task is over. */
const NOTE = `n=(k,v)=>{try{d.core||d.p.push([document.URL,document.title,k,v,c(v,new Map)])&&k&&setTimeout(n)}catch{}}`;

/** `f` has each call of a method noted after it is made. */
const FOLLOW = `f=(o,k,p=o[k])=>o[k]=(...v)=>[p.apply(o,v),n(k,v)][0]`;

/** It may run twice, and after a container. */
export function stubScript(arrayName: string | false): string {
  const array = /^[a-z_$][\w$]*$/i.test(`${arrayName}`) ? `window.${arrayName}` : `window[${toScriptJson(arrayName)}]`;
  const notes = `f(d.e,"push"),f(history,"pushState"),f(history,"replaceState"),addEventListener("popstate",e=>n(1)),n(1)`;
  const [makeArray, followArray] = arrayName ? [`a=${array}||=[],`, `f(a,"push"),`] : ["", ""];
  return `{let ${makeArray}${QUEUES},${COPY},${NOTE},${FOLLOW};try{d.p||d.core||(d.p=[],${followArray}${notes})}catch{}}`;
}
