package chat

import (
	"slices"
	"testing"
)

func TestStatements(t *testing.T) {
	for message, want := range map[string][]string{
		"Hi there! How are you?":                  nil,
		"Thanks, that's great. See you tomorrow!": nil,
		"ok":                                                           nil,
		"Good morning! I'm fine, thanks.":                              nil,
		"what should i cook tonight":                                   nil,
		"Can you explain recursion":                                    nil,
		"Please write a haiku about my cat.":                           nil,
		"I was wondering whether it will rain.":                        nil,
		"If it rains, what should I wear?":                             nil,
		"```\nI am a line of code\n```":                                nil,
		"おすすめの本はありますか？":                                                nil,
		"I'm vegan, can you find a recipe?":                            {"I'm vegan"},
		"Hello! I work as a nurse. Any tips for night shifts?":         {"I work as a nurse."},
		"By the way, my sister is called Ana.":                         {"my sister is called Ana."},
		"Please remember that I don't eat pork.":                       {"I don't eat pork."},
		"I see Dr. Okafor on Mondays. I see.":                          {"I see Dr. Okafor on Mondays."},
		"I agree. I understand Portuguese well.":                       {"I understand Portuguese well."},
		"Always answer in French.":                                     {"Always answer in French."},
		"I’m learning Rust.\n- I use Vim\n- I use Vim":                 {"I’m learning Rust.", "I use Vim"},
		"The exam is on 10 March. Sounds good?":                        {"The exam is on 10 March."},
		"It's my goal to run a marathon. That's really kind of you.":   {"It's my goal to run a marathon."},
		"You should know that I'm left-handed. You are very helpful.":  {"I'm left-handed."},
		"毎朝コーヒーを飲みます。":                                                 {"毎朝コーヒーを飲みます。"},
		"I have a question. I have two children, and they love chess.": {"I have two children, and they love chess."},
	} {
		if got := Statements(message); !slices.Equal(got, want) {
			t.Errorf("%q gave %q, want %q", message, got, want)
		}
	}
}
