"""Well-known places to start from."""

from deepzoom.view import View

FAMOUS = {
    "Seahorse valley": View("-0.7453", "0.1127", 200),
    "Elephant valley": View("0.2855", "0.0115", 250),
    "Triple spirals": View("-0.0886", "0.6543", 500),
    "Sceptre valley": View("-1.2505", "0.0445", 500),
    "The largest minibrot": View("-1.7615", "0", 80),
    "Lightning at i": View("0", "1", 30),
    "The hub of a spiral": View("-0.77568377", "0.13646737", "3e4"),
    "An embedded Julia set": View("-1.768778833", "-0.001738996", "2e6"),
    "Feigenbaum's point, at 1e20": View("-1.40115518909205060052382678789386129", "0", "1e20"),
    # Each is beside a disc of about that period.
    "Seahorses of period a million": View("-0.7499999999945978075", "0.000003141589511997", "4.7e11"),
    "Triple spirals of period a million": View("-0.12500181379809874905", "0.64951905283721192863", "5.4e11"),
    "Elephants of period a billion": View("0.250000000000000009869604401089358451", "5.572936805e-26", "1.5e26"),
}
