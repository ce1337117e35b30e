import { customerPage } from "@/components/admin/accounts/customer-page";
import { CreditsView } from "@/components/portal/usage";

export const metadata = { title: "Customer's credits" };

export default customerPage("/view/credits", CreditsView);
