/** @type {import("next").NextConfig} */
const config = {
  poweredByHeader: false,
  // scripts/build.js gives a hash of the sources, so that every build of one commit counts as the same.
  generateBuildId: () => process.env.PAGES_BUILD_ID ?? null,
  // `npm test` runs the type checker; a second run would only slow down the first start.
  typescript: { ignoreBuildErrors: true },
  // Room for the largest catalog that can be allowed. lib/server/limit-forms.ts keeps forms to what this installation needs.
  experimental: { serverActions: { bodySizeLimit: "33mb" } },
  images: { unoptimized: true },
};

export default config;
