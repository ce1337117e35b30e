export { expect } from "@playwright/test";
export { checkPage } from "./check-page";
export { ADMIN_EMAIL, serveFarebox } from "./serve-farebox";
export { followSignInLink, signIn } from "./sign-in";
export { test } from "./test";
