// node --no-warnings --stack-size=7000 wasi.mjs PROGRAM.wasm
import { readFileSync } from "node:fs";
import { WASI } from "node:wasi";

const wasi = new WASI({ version: "preview1", returnOnExit: false });
const { instance } = await WebAssembly.instantiate(
  readFileSync(process.argv[2]),
  wasi.getImportObject(),
);
try {
  wasi.start(instance);
} catch (error) {
  if (!(error instanceof RangeError)) throw error;
  instance.exports.too_deep(); // the stack overflowed
}
