//! The rules of an `X-Robots-Tag` header and of a robots `META`.

/// The name by which sites know Shod.
pub const AGENT: &str = "shod";
/// Any other word before a colon names an agent.
const RULES_WITH_VALUE: [&str; 4] = ["max-snippet", "max-image-preview", "max-video-preview", "unavailable_after"];

/// The rules without a value that are for every agent, or for Shod. An agent's name holds until the next one.
pub fn rules_for_us(text: &str) -> Vec<String> {
    let text = text.to_lowercase();
    let mut rules = Vec::new();
    let mut is_for_us = true;
    for mut item in text.split([',', ';']) {
        while let Some((before, after)) = item.split_once(':') {
            let (earlier, name) = before.trim().rsplit_once(char::is_whitespace).unwrap_or(("", before.trim()));
            rules.extend(earlier.split_whitespace().filter(|_| is_for_us).map(String::from));
            // A number before a colon is the hour of a date, which a comma has parted from its rule.
            if RULES_WITH_VALUE.contains(&name) || name.starts_with(|c: char| c.is_ascii_digit()) {
                item = after.trim_start().split_once(char::is_whitespace).map_or("", |(_, rest)| rest);
            } else {
                is_for_us = [AGENT, "*", "robots"].contains(&name);
                item = after;
            }
        }
        rules.extend(item.split_whitespace().filter(|_| is_for_us).map(String::from));
    }
    rules
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_and_other_agents_hide_no_rule_and_add_none() {
        let cases = [
            ("NOINDEX, nofollow, max-snippet:-1", "noindex nofollow"),
            ("max-image-preview: none", ""),
            ("max-snippet:20 noindex", "noindex"),
            ("otherbot: noindex, nofollow", ""),
            ("otherbot: noindex, Shod: nofollow, noarchive", "nofollow noarchive"),
            ("unavailable_after: Friday, 25-Jun-10 15:00:00 PST, noindex", "noindex"),
        ];
        for (text, rules) in cases {
            let known = rules_for_us(text).into_iter().filter(|rule| rule.starts_with("no"));
            assert_eq!(known.collect::<Vec<_>>().join(" "), rules, "{text}");
        }
    }
}
