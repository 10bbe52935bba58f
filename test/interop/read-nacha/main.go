// The benchmark's peer: reads and validates a NACHA file with moov-io/ach, several times over.
package main

import (
	"encoding/json"
	"flag"
	"log"
	"os"
	"time"

	"github.com/moov-io/ach"
)

func main() {
	rounds := flag.Int("rounds", 1, "how many times to read the file")
	flag.Parse()
	var result struct {
		Seconds []float64 `json:"seconds"`
		Credit  int       `json:"creditCents"`
	}
	for range *rounds {
		started := time.Now()
		file, err := ach.ReadFile(flag.Arg(0))
		if err == nil {
			err = file.Validate()
		}
		if err != nil {
			log.Fatal(err)
		}
		result.Seconds = append(result.Seconds, time.Since(started).Seconds())
		result.Credit = file.Control.TotalCreditEntryDollarAmountInFile
	}
	if err := json.NewEncoder(os.Stdout).Encode(result); err != nil {
		log.Fatal(err)
	}
}
