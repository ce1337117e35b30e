import { ColorSpace, contrastWCAG21 as contrast, parse, range, serialize, sRGB } from "colorjs.io/fn";

ColorSpace.register(sRGB);

/** Per scheme: the card's colour, the background on which accent text is hardest to read, and where to move it. */
const SCHEMES = {
  light: { surface: "#ffffff", hardest: "#e8e8ec", toward: "#000000" },
  dark: { surface: "#141519", hardest: "#2a2b30", toward: "#ffffff" },
};

/** WCAG AA for text. */
const TEXT_CONTRAST = 4.5;
/** Below this, a button in the seller's colour would vanish into the card. */
const FILL_CONTRAST = 1.35;
const HEX = { format: "hex", collapse: false };

/**
 * CSS variables for the seller's colour. Buttons keep the colour itself, with a black or white label; links, meters
 * and focus rings use the nearest shade of it that can be read.
 */
export function brandPalette(color: string): Record<string, string> {
  const variables: Record<string, string> = {};
  for (const [name, { surface, hardest, toward }] of Object.entries(SCHEMES)) {
    const shade = range(color, toward, { space: sRGB });
    const background = parse(hardest);
    let mixed = 0;
    while (contrast(shade(mixed), background) < TEXT_CONTRAST) mixed += 0.02;
    const fill = serialize(shade(contrast(color, surface) >= FILL_CONTRAST ? 0 : mixed), HEX);
    variables[`--brand-accent-${name}`] = serialize(shade(mixed), HEX);
    variables[`--brand-fill-${name}`] = fill;
    variables[`--brand-label-${name}`] = contrast(fill, "#ffffff") >= TEXT_CONTRAST ? "#ffffff" : "#000000";
  }
  return variables;
}
