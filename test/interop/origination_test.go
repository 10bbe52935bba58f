package interop

import (
	"fmt"
	"os"
	"testing"

	"github.com/moov-io/ach"
)

const bakeryID = "1987654321"

// A bakery is a business member that originates, through the API client of online banking.
type bakery struct {
	staff   *creditUnion
	token   string
	path    string
	account string
}

func enrollBakery(t *testing.T) bakery {
	cu := openCreditUnion(t)
	account := cu.issueCard(1_000_00).account
	cu.call("PATCH", "/ach/origination-settings", object{"cutoff": nil})
	company := cu.call("POST", "/ach/companies", object{
		"memberNumber":    account[:len(account)-3],
		"name":            "Synthetic Bakery",
		"companyIds":      []string{bakeryID},
		"fundingAccounts": []string{account},
		"types": []string{
			"payroll", "consumer", "commercial", "tax", "child_support", "web", "tel", "arc", "boc", "pop",
		},
		"limits": object{"payments": object{}, "collections": object{}, "passThrough": object{}},
		"users":  []object{{"user": "owner"}},
	})
	client := cu.call("POST", "/api-clients", object{"name": "Online banking", "role": "channel"})
	return bakery{cu, fmt.Sprint(client["token"]), fmt.Sprintf("/ach/companies/%v", company["id"]), account}
}

// online runs requests under the channel's token, since staff may not approve what they keyed.
func (b bakery) online(requests func()) {
	t := b.staff.t
	t.Helper()
	staffs := os.Getenv("ESTES_TOKEN")
	t.Setenv("ESTES_TOKEN", b.token)
	defer t.Setenv("ESTES_TOKEN", staffs)
	requests()
}

func (b bakery) start(path string, body object) (started object) {
	body["user"] = "owner"
	b.online(func() { started = b.staff.call("POST", path, body) })
	return started
}

// send approves a payment for the credit union, and has the library validate its file.
func (b bakery) send(payment object) ach.File {
	b.staff.t.Helper()
	b.staff.call("POST", "/ach/releases", object{})
	review := fmt.Sprintf("/ach/payments/%v/review", payment["id"])
	return b.staff.sent(b.staff.call("POST", review, object{"decision": "approve"})["file"])
}

func payee(more object) object {
	recipient := object{
		"name": "Zoë Test-Payee of the Long Name", "identification": "E-17", "amount": "12.34",
		"routingNumber": "021000021", "accountNumber": "10001", "accountType": "checking",
	}
	for field, value := range more {
		recipient[field] = value
	}
	return recipient
}

func TestEveryOriginatedTypeAndItsReversalAreValid(t *testing.T) {
	b := enrollBakery(t)
	converted := object{"check": object{"serial": "101", "terminalCity": "ESTE", "terminalState": "CO"}}
	for _, each := range []struct {
		kind, direction, class string
		code, reversalCode     int
		recipient              object
	}{
		{"payroll", "pay", ach.PPD, 22, 27, nil},
		{"consumer", "collect", ach.PPD, 37, 32, object{"accountType": "savings", "addenda": "MARCH"}},
		{"commercial", "pay", ach.CCD, 52, 55, object{"accountType": "loan"}},
		{"tax", "pay", ach.CCD, 22, 27, object{"addenda": `TXP*987654321*94105*270301*T*1234\`}},
		{"child_support", "pay", ach.CCD, 22, 27, object{"addenda": `DED*CS*CASE1*270305*1234\`}},
		{"web", "pay", ach.WEB, 22, 27, nil},
		{"web", "collect", ach.WEB, 27, 22, nil},
		{"tel", "collect", ach.TEL, 27, 22, nil},
		{"arc", "collect", ach.ARC, 27, 22, converted},
		{"boc", "collect", ach.BOC, 27, 22, converted},
		{"pop", "collect", ach.POP, 27, 22, converted},
	} {
		payment := b.start(b.path+"/payments", object{
			"type": each.kind, "direction": each.direction, "description": "Invoice",
			"recipients": []object{payee(each.recipient), payee(each.recipient)},
		})
		file := b.send(payment)
		same(t, each.kind+" class", file.Batches[0].GetHeader().StandardEntryClassCode, each.class)
		same(t, each.kind+" code", entriesOf(file)[1].TransactionCode, each.code)
		total := file.Control.TotalCreditEntryDollarAmountInFile + file.Control.TotalDebitEntryDollarAmountInFile
		same(t, each.kind+" total", total, 24_68)

		reversal := b.send(b.start(fmt.Sprintf("/ach/payments/%v/reversal", payment["id"]), object{}))
		same(t, each.kind+" reversal", reversal.Batches[0].GetHeader().CompanyEntryDescription, "REVERSAL")
		same(t, each.kind+" reversal code", entriesOf(reversal)[0].TransactionCode, each.reversalCode)
	}
}

func TestOriginatedPrenotesAreValid(t *testing.T) {
	b := enrollBakery(t)
	b.start(b.path+"/templates", object{
		"name": "Bakers", "type": "payroll", "description": "Wages",
		"recipients": []object{payee(object{"prenote": true})},
	})

	prenote := entriesOf(b.send(b.staff.list("/ach/payments")[0]))[0]

	same(t, "code", prenote.TransactionCode, ach.CheckingPrenoteCredit)
	same(t, "amount", prenote.Amount, 0)
}
