package interop

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
	"time"

	icl "github.com/moov-io/imagecashletter"
)

const draftProcessor = "011000015"

// A draft is a check as the processor presents it, and the reason that it should come back with.
type draft struct {
	account string
	serial  string
	amount  int
	reason  string
}

func (d draft) onUs() string { return strings.ReplaceAll(d.account, "-", "") + "/" + d.serial }

// Every byte but the line ends, at which the library's reader would cut a file with no lengths.
func (d draft) image(side int) []byte {
	image := fmt.Appendf(nil, "II*\x00%s %d", d.onUs(), side)
	for b := range 256 {
		if b != '\n' && b != '\r' {
			image = append(image, byte(b))
		}
	}
	return image
}

func (d draft) detail(sequence int, on time.Time) *icl.CheckDetail {
	check := icl.NewCheckDetail()
	check.PayorBankRoutingNumber, check.PayorBankCheckDigit = "32228086", "7"
	check.OnUs, check.ItemAmount = d.onUs(), d.amount
	check.SetEceInstitutionItemSequenceNumber(sequence)
	check.DocumentationTypeIndicator, check.MICRValidIndicator = "G", 1
	check.BOFDIndicator, check.ArchiveTypeIndicator, check.AddendumCount = "N", "F", 2

	first := icl.NewCheckDetailAddendumA()
	first.RecordNumber, first.ReturnLocationRoutingNumber = 1, "021000021"
	first.BOFDEndorsementDate, first.TruncationIndicator, first.PayeeName = on, "Y", "Sample Payee"
	check.AddCheckDetailAddendumA(first)
	later := icl.NewCheckDetailAddendumC()
	later.RecordNumber, later.EndorsingBankRoutingNumber = 1, draftProcessor
	later.BOFDEndorsementBusinessDate, later.TruncationIndicator = on, "N"
	later.EndorsingBankIdentifier = 1
	check.AddCheckDetailAddendumC(later)

	for side := range 2 {
		view := icl.NewImageViewDetail()
		view.ImageIndicator, view.ImageCreatorRoutingNumber = 1, draftProcessor
		view.ImageCreatorDate, view.ViewSideIndicator, view.ViewDescriptor = on, side, "00"
		view.ImageViewFormatIndicator, view.ImageViewCompressionAlgorithm = "00", "00"
		check.AddImageViewDetail(view)
		data := icl.NewImageViewData()
		data.EceInstitutionRoutingNumber, data.BundleBusinessDate = draftProcessor, on
		data.ImageData = d.image(side)
		data.LengthImageData = fmt.Sprint(len(data.ImageData))
		check.AddImageViewData(data)
	}
	return check
}

// cashLetterFile has the library lay out the file and work out its controls.
func cashLetterFile(t *testing.T, drafts []draft) *icl.File {
	t.Helper()
	on := time.Date(2027, 3, 4, 21, 30, 0, 0, time.UTC)
	header := icl.NewCashLetterHeader()
	header.CollectionTypeIndicator, header.RecordTypeIndicator = "01", "I"
	header.DestinationRoutingNumber, header.ECEInstitutionRoutingNumber = "322280867", draftProcessor
	header.CashLetterBusinessDate, header.CashLetterCreationDate = on, on
	header.CashLetterCreationTime, header.CashLetterID = on, "1"
	header.DocumentationTypeIndicator = "G"
	letter := icl.NewCashLetter(header)
	for at, each := range drafts {
		if at%2 == 0 {
			bundle := icl.NewBundleHeader()
			bundle.CollectionTypeIndicator = "01"
			bundle.DestinationRoutingNumber = "322280867"
			bundle.ECEInstitutionRoutingNumber = draftProcessor
			bundle.BundleBusinessDate, bundle.BundleCreationDate = on, on
			letter.AddBundle(icl.NewBundle(bundle))
		}
		letter.Bundles[at/2].AddCheckDetail(each.detail(at+1, on))
	}
	must(t, letter.Create())

	file := icl.NewFile()
	file.Header.StandardLevel, file.Header.TestFileIndicator = "30", "P"
	file.Header.ImmediateDestination, file.Header.ImmediateOrigin = "322280867", draftProcessor
	file.Header.FileCreationDate, file.Header.FileCreationTime = on, on
	file.Header.ResendIndicator, file.Header.ImmediateOriginName = "N", "Sample Processor"
	file.AddCashLetter(letter)
	must(t, file.Create())
	return file
}

// exchange sends and receives bytes, where `call` has JSON.
func (cu *creditUnion) exchange(method, url string, body []byte) []byte {
	cu.t.Helper()
	request, err := http.NewRequest(method, os.Getenv("ESTES_URL")+url, bytes.NewReader(body))
	must(cu.t, err)
	request.Header.Set("Authorization", "Bearer "+os.Getenv("ESTES_TOKEN"))
	response, err := http.DefaultClient.Do(request)
	must(cu.t, err)
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	must(cu.t, err)
	if response.StatusCode >= 300 {
		cu.t.Fatalf("%s %s: %d %s", method, url, response.StatusCode, answer)
	}
	return answer
}

func firstIn(list any) object { return list.([]any)[0].(object) }

// The library reads controls without proving them, so they are compared with those it would write.
func proveControls(t *testing.T, file *icl.File) {
	t.Helper()
	figures := func() string {
		letter, control := file.CashLetters[0].CashLetterControl, file.Control
		bundle := file.CashLetters[0].Bundles[0].BundleControl
		return fmt.Sprint(
			bundle.BundleItemsCount, bundle.BundleTotalAmount, bundle.BundleImagesCount,
			letter.CashLetterBundleCount, letter.CashLetterItemsCount, letter.CashLetterTotalAmount,
			letter.CashLetterImagesCount, control.CashLetterCount, control.TotalRecordCount,
			control.TotalItemCount, control.FileTotalAmount)
	}
	stated := figures()
	must(t, file.Validate())
	must(t, file.CashLetters[0].Create())
	must(t, file.Create())
	if computed := figures(); stated != computed {
		t.Errorf("the controls state %s, and the library computes %s", stated, computed)
	}
}

func TestImageCashLetters(t *testing.T) {
	styles := map[string]struct {
		write []icl.WriterOption
		read  []icl.ReaderOption
	}{
		"ASCII in lines": {},
		"ASCII with lengths": {
			[]icl.WriterOption{icl.WriteVariableLineLengthOption()},
			[]icl.ReaderOption{icl.ReadVariableLineLengthOption()},
		},
		"EBCDIC with lengths": {
			[]icl.WriterOption{icl.WriteVariableLineLengthOption(), icl.WriteEbcdicEncodingOption()},
			[]icl.ReaderOption{icl.ReadVariableLineLengthOption(), icl.ReadEbcdicEncodingOption()},
		},
	}
	for name, style := range styles {
		t.Run(name, func(t *testing.T) {
			cu := openCreditUnion(t)
			cu.call("PUT", "/draft-settings", object{"format": "x9"})
			account := cu.issueCard(500_00).account
			cu.call("POST", "/accounts/"+account+"/stops", object{"kind": "draft", "firstNumber": 1002})
			drafts := []draft{
				{account, "1001", 125_50, ""},
				{account, "1002", 20_00, "C"},
				{account, "1003", 900_00, "A"},
				{"999999", "1004", 7_25, "E"},
				{account, "1001", 125_50, "Y"},
			}
			var sent bytes.Buffer
			must(t, icl.NewWriter(&sent, style.write...).Write(cashLetterFile(t, drafts)))

			var received object
			answer := cu.exchange("POST", cu.path+"/files?kind=drafts", sent.Bytes())
			must(t, json.Unmarshal(answer, &received))
			path := fmt.Sprint("/files/", received["id"])
			cu.call("POST", path+"/balance", nil)
			cu.call("POST", path+"/post", nil)
			set := firstIn(cu.call("GET", "/return-sets", nil)["items"])
			set = cu.call("POST", fmt.Sprint("/return-sets/", set["id"], "/finalize"), nil)
			back := cu.exchange("GET", fmt.Sprint(firstIn(set["files"])["url"]), nil)
			file, err := icl.NewReader(bytes.NewReader(back), style.read...).Read()
			must(t, err)

			if image := cu.exchange("GET", cu.path+path+"/items/1/images/back", nil); !bytes.Equal(image, drafts[0].image(1)) {
				t.Errorf("the back of the paid check is %q", image)
			}
			returns := file.CashLetters[0].Bundles[0].Returns
			if len(returns) != len(drafts)-1 {
				t.Fatalf("%d checks came back", len(returns))
			}
			for at, got := range returns {
				want := drafts[at+1]
				if got.OnUs != want.onUs() || got.ItemAmount != want.amount || got.ReturnReason != want.reason {
					t.Errorf("%v came back as %s", want, got)
				}
				if to := got.ReturnDetailAddendumA[0].ReturnLocationRoutingNumber; to != "021000021" {
					t.Errorf("%v lost its first endorsement, and goes to %s", want, to)
				}
				for side := range 2 {
					if !bytes.Equal(got.ImageViewData[side].ImageData, want.image(side)) {
						t.Errorf("side %d of %v came back changed", side, want)
					}
				}
			}
			proveControls(t, &file)
		})
	}
}
