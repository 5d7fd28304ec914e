package vault

import "locket/vault/audit"

// The actions of the audit log. Features with files of their own add theirs there.
const (
	actLook    audit.Action = "call"
	actInvalid audit.Action = "invalid"

	actSignIn audit.Action = "sign_in"
	actUnlock audit.Action = "unlock"
	actLock   audit.Action = "lock"

	actRemember audit.Action = "remember"
	actRecall   audit.Action = "recall"
	actList     audit.Action = "list"
	actGet      audit.Action = "get"
	actContext  audit.Action = "context"
	actHistory  audit.Action = "history"
	actUpdate   audit.Action = "update"
	actForget   audit.Action = "forget"
	actRetire   audit.Action = "retire"
	actRestore  audit.Action = "restore"
	actExpire   audit.Action = "expire"
	actCompact  audit.Action = "compact"

	actQuestions audit.Action = "questions"
	actAnswer    audit.Action = "answer"
	actDecisions audit.Action = "decisions"
	actUndo      audit.Action = "undo"

	actRegister   audit.Action = "register"
	actRequest    audit.Action = "request"
	actApprove    audit.Action = "approve"
	actDeny       audit.Action = "deny"
	actRedirect   audit.Action = "redirect"
	actToken      audit.Action = "token"
	actGrant      audit.Action = "grant"
	actEditAgent  audit.Action = "edit_agent"
	actRevoke     audit.Action = "revoke"
	actScopes     audit.Action = "scopes"
	actConnection audit.Action = "connection"
	actDisconnect audit.Action = "disconnect"
)
