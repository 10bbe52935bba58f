// Reads manifests from standard input as Kubernetes's API server would, refusing a field that is
// unknown, repeated or of the wrong type. `helm lint` and `helm template` let all three pass.
package main

import (
	"bufio"
	"io"
	"log"
	"os"

	"k8s.io/apimachinery/pkg/runtime/serializer"
	"k8s.io/apimachinery/pkg/util/yaml"
	"k8s.io/client-go/kubernetes/scheme"
)

func main() {
	log.SetFlags(0)
	decoder := serializer.NewCodecFactory(scheme.Scheme, serializer.EnableStrict).UniversalDeserializer()
	documents := yaml.NewYAMLReader(bufio.NewReader(os.Stdin))
	for {
		document, err := documents.Read()
		if err == io.EOF {
			return
		}
		if err == nil {
			_, _, err = decoder.Decode(document, nil, nil)
		}
		if err != nil {
			log.Fatalf("%v, in:\n%s", err, document)
		}
	}
}
