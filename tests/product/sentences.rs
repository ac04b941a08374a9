//! Sentences that are true of what ran: of measures, chances, actions and the Methods.
