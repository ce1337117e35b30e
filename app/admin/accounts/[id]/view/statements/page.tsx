import { customerPage } from "@/components/admin/accounts/customer-page";
import { StatementsView } from "@/components/portal/usage";

export const metadata = { title: "Customer's statements" };

export default customerPage("/view/statements", StatementsView);
