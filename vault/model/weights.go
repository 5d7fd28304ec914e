package model

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"math"

	"locket/vault/model/kernel"
)

type weights struct {
	words      []int16 // a quantized row for each word piece
	wordScales []float32
	positions  []float32 // with the first segment's embedding added, the only one used
	inputNorm  layerNorm
	layers     []layer
}

type layer struct {
	queryKeyValue, attentionOut, expand, contract *kernel.Linear
	attentionNorm, outputNorm                     layerNorm
}

type layerNorm struct{ gain, bias []float32 }

// readWeights reads a BERT model from a safetensors file. It goes piece by
// piece through one buffer, so that the 32-bit weights are never all in memory.
func readWeights(file io.ReaderAt, shape Shape, words int) (*weights, error) {
	t, err := openTensors(file)
	if err != nil {
		return nil, err
	}
	hidden := shape.Hidden
	w := &weights{
		positions: t.read(nil, "embeddings.position_embeddings.weight", 0, shape.Tokens*hidden),
		inputNorm: t.layerNorm("embeddings.LayerNorm", hidden),
	}
	segment := t.read(nil, "embeddings.token_type_embeddings.weight", 0, hidden)
	for i := range w.positions {
		w.positions[i] += segment[i%hidden]
	}
	w.words, w.wordScales = t.quantized("embeddings.word_embeddings.weight", words, hidden)
	for i := range shape.Layers {
		at := fmt.Sprintf("encoder.layer.%d.", i)
		w.layers = append(w.layers, layer{
			queryKeyValue: t.linear(hidden, hidden, at+"attention.self.query", at+"attention.self.key", at+"attention.self.value"),
			attentionOut:  t.linear(hidden, hidden, at+"attention.output.dense"),
			attentionNorm: t.layerNorm(at+"attention.output.LayerNorm", hidden),
			expand:        t.linear(hidden, shape.Inner, at+"intermediate.dense"),
			contract:      t.linear(shape.Inner, hidden, at+"output.dense"),
			outputNorm:    t.layerNorm(at+"output.LayerNorm", hidden),
		})
	}
	return w, t.err
}

// tensors reads the safetensors format: the length of a JSON header in eight
// bytes, the header, then the data. After the first error it gives zeros.
type tensors struct {
	file  io.ReaderAt
	start int64
	index map[string]struct {
		Type    string   `json:"dtype"`
		Offsets [2]int64 `json:"data_offsets"`
	}
	bytes  []byte
	floats []float32
	err    error
}

func openTensors(file io.ReaderAt) (*tensors, error) {
	var prefix [8]byte
	if _, err := file.ReadAt(prefix[:], 0); err != nil {
		return nil, err
	}
	length := int64(binary.LittleEndian.Uint64(prefix[:]))
	t := &tensors{file: file, start: 8 + length}
	return t, json.NewDecoder(io.NewSectionReader(file, 8, length)).Decode(&t.index)
}

// read appends n values of a tensor to dst, starting with value number from.
func (t *tensors) read(dst []float32, name string, from, n int) []float32 {
	t.bytes = kernel.Resize(t.bytes, 4*n)
	entry := t.index[name]
	if t.err == nil && (entry.Type != "F32" || entry.Offsets[1]-entry.Offsets[0] < int64(4*(from+n))) {
		t.err = fmt.Errorf("tensor %s is missing or too small", name)
	}
	if t.err == nil {
		_, t.err = t.file.ReadAt(t.bytes, t.start+entry.Offsets[0]+int64(4*from))
	}
	dst = append(dst, make([]float32, n)...)
	if t.err == nil {
		values, bytes := dst[len(dst)-n:], t.bytes
		for i := range values {
			values[i] = math.Float32frombits(binary.LittleEndian.Uint32(bytes[4*i:]))
		}
	}
	return dst
}

func (t *tensors) layerNorm(name string, width int) layerNorm {
	return layerNorm{t.read(nil, name+".weight", 0, width), t.read(nil, name+".bias", 0, width)}
}

// linear reads dense layers that share their input as one.
func (t *tensors) linear(inputs, outputs int, names ...string) *kernel.Linear {
	var bias []float32
	t.floats = t.floats[:0]
	for _, name := range names {
		t.floats = t.read(t.floats, name+".weight", 0, inputs*outputs)
		bias = t.read(bias, name+".bias", 0, outputs)
	}
	return kernel.NewLinear(t.floats, bias)
}

func (t *tensors) quantized(name string, rows, width int) (values []int16, scales []float32) {
	const rowsAtOnce = 512
	values, scales = make([]int16, rows*width), make([]float32, rows)
	for r := range rows {
		if r%rowsAtOnce == 0 {
			t.floats = t.read(t.floats[:0], name, r*width, min(rowsAtOnce, rows-r)*width)
		}
		scales[r] = kernel.Quantize(values[r*width:], t.floats[r%rowsAtOnce*width:][:width])
	}
	return values, scales
}
