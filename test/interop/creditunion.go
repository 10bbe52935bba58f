package interop

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"strconv"
	"testing"
)

const expiry = "3912"

type object = map[string]any

// A creditUnion is a sandbox that one test opens through the HTTP API.
type creditUnion struct {
	t      *testing.T
	path   string
	prefix string
	issued int
}

type card struct {
	issuer  *creditUnion
	number  string
	account string
}

// openCreditUnion also proves the books when the test ends.
func openCreditUnion(t *testing.T) *creditUnion {
	t.Helper()
	if os.Getenv("ESTES_URL") == "" {
		t.Fatal("Run `npm run test:interop`, or set ESTES_URL, ESTES_TOKEN and ESTES_ISO_PORT.")
	}
	cu := &creditUnion{t: t, path: "/v1/credit-unions", prefix: fmt.Sprintf("4%09d", rand.IntN(1e9))}
	id := "interop-" + cu.prefix
	cu.call("POST", "", object{
		"id":             id,
		"name":           "Synthetic Interop Credit Union",
		"routingNumbers": []string{"322280867"},
		"cardPrefixes":   []string{cu.prefix},
		"timeZone":       "America/Denver",
		"businessDate":   "2027-03-05",
		"sandbox":        true,
	})
	cu.path += "/" + id
	t.Cleanup(func() {
		if proof := cu.call("GET", "/ledger/proof", nil); proof["balanced"] != true {
			t.Errorf("the books do not prove: %v", proof)
		}
	})
	return cu
}

// issueCard gives a new member a checking account with that balance, and a card on it.
func (cu *creditUnion) issueCard(balance cents) card {
	cu.t.Helper()
	member := cu.call("POST", "/members", object{
		"firstName": "Test",
		"lastName":  "Member",
		"taxId":     fmt.Sprintf("90000%04d", cu.issued),
		"birthDate": "1980-02-29",
		"address": object{
			"line1": "1 Sample Street", "city": "Estes Park", "state": "CO", "postalCode": "80517",
		},
	})
	accounts := fmt.Sprintf("/members/%v/accounts", member["memberNumber"])
	account := fmt.Sprint(cu.call("POST", accounts, object{"product": "checking"})["accountNumber"])
	cu.call("POST", "/accounts/"+account+"/deposits", object{"amount": balance.String()})

	cu.issued++
	number := fmt.Sprintf("%s%06d", cu.prefix, cu.issued)
	cu.call("POST", "/cards", object{"number": number, "expiry": expiry, "accountNumber": account})
	return card{cu, number, account}
}

func (cu *creditUnion) call(method, path string, body object) object {
	cu.t.Helper()
	var sent bytes.Buffer
	if body != nil {
		must(cu.t, json.NewEncoder(&sent).Encode(body))
	}
	request, err := http.NewRequest(method, os.Getenv("ESTES_URL")+cu.path+path, &sent)
	must(cu.t, err)
	request.Header.Set("Authorization", "Bearer "+os.Getenv("ESTES_TOKEN"))
	if body != nil {
		request.Header.Set("Content-Type", "application/json")
		request.Header.Set("Idempotency-Key", strconv.FormatUint(rand.Uint64(), 16))
	}
	response, err := http.DefaultClient.Do(request)
	must(cu.t, err)
	defer response.Body.Close()

	var answer object
	decoder := json.NewDecoder(response.Body)
	decoder.UseNumber()
	must(cu.t, decoder.Decode(&answer))
	if response.StatusCode >= 300 {
		cu.t.Fatalf("%s %s: %d %v", method, path, response.StatusCode, answer)
	}
	return answer
}
