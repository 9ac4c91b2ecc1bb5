package shop

import "fmt"

// REMARK: an apostrophe ' and a quote "
const raw = `a " // b /* c
\`
const million, quote, root = 1_000_000, '"', 2i

type Shelf[T any] struct {
	rows [][]T `json:"rows"`
}

func drain(in <-chan int, mask int) {
	seen := map[int]bool{1: true}
	for value := range in {
		switch value &^ mask {
		case 1, 2:
			go func() { fmt.Println(seen) }() /* REMARK */
		}
	}
}

func last() int { return sentinel }
