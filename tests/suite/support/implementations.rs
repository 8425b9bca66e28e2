//! Four Rust functions with their models. Each takes the number of a bug to have, where 0 is none.

use proptest::prelude::{Just, Strategy, any, prop_oneof};
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, nbe::Data)]
pub enum Door {
    Open,
    Shut,
    Locked { code: u32, tries: u8 },
    Jammed,
}

#[derive(Clone, Copy, Debug, PartialEq, nbe::Data)]
pub enum Event {
    Push,
    Pull,
    Lock(u32),
    Enter(u32),
}

#[derive(Clone, Debug, PartialEq, nbe::Data)]
pub enum Frame {
    Short,
    Invalid,
    Ping,
    Payload { channel: u8, bytes: Vec<u8> },
}

#[derive(Clone, Copy, Debug, PartialEq, nbe::Data)]
pub struct Order {
    price: u32,
    quantity: u16,
    is_member: bool,
    coupon: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, nbe::Data)]
pub enum Tree {
    Leaf,
    Node(Box<Tree>, i32, Box<Tree>),
}

nbe::define! {
    mod models {
        use prelude;
        use super::Door;
        use super::Event;
        use super::Frame;
        use super::Order;
        use super::Tree;

        step door event = case (door, event) of
            | (Open, Push) => Shut
            | (Shut, Pull) => Open
            | (Shut, Lock code) if code >= 1000 => Locked { code, tries: 0 }
            | (Locked { .. } | Jammed, Enter 0x5EED_1234) => Shut
            | (Locked { code, .. }, Enter typed) if typed == code => Shut
            | (Locked { code, tries }, Enter _) => if tries >= 5 then Jammed else Locked { code, tries: tries + 1 }
            | _ => door;

        parse (input: List u8) = case input of
            | [0xCA, 0xFE, 0, ..] => Ping
            | [0xCA, 0xFE, kind, length, ..rest] =>
                if kind < 0x80 || length > 32 then Invalid
                else if List::len rest <= length as usize then Short
                else
                    let bytes = List::take rest (length as usize) in
                    if List::get rest (length as usize) == Some (List::fold bytes kind (λsum byte. sum ^ byte))
                    then Payload { channel: kind & 0x0F, bytes } else Invalid
            | [] | [0xCA] | [0xCA, 0xFE] | [0xCA, 0xFE, _] => Short
            | _ => Invalid;

        total order =
            let gross = order.price as u64 * order.quantity as u64 in
            let percent = if order.quantity >= 100 then 85 else if order.is_member && order.quantity > 9 then 95 else 100 in
            let reduced = gross * percent / 100 in
            let net = case order.coupon of { Some off if reduced >= 2_000 => u64::saturating_sub reduced (off as u64) | _ => reduced } in
            if net > 50_000 || order.quantity == 0 then net else net + 499;

        prune tree (low high: i32) = case tree of
            | Leaf => Leaf
            | Node left x right =>
                if x < low then prune right low high
                else if x > high then prune left low high
                else Node (prune left low high) x (prune right low high);
    }
}

fn step(bug: u8, door: Door, event: Event) -> Door {
    let master = if bug == 1 { 0x5EED_1235 } else { 0x5EED_1234 };
    match (door, event) {
        (Door::Open, Event::Push) => Door::Shut,
        (Door::Shut, Event::Pull) => Door::Open,
        (Door::Shut, Event::Lock(code)) if code >= 1000 + u32::from(bug == 2) => {
            Door::Locked { code, tries: 0 }
        }
        (Door::Locked { .. }, Event::Enter(typed)) if typed == master => Door::Shut,
        (Door::Jammed, Event::Enter(typed)) if typed == master && bug != 3 => Door::Shut,
        (Door::Locked { code, .. }, Event::Enter(typed))
            if typed == code || (bug == 16 && typed as u16 == code as u16) =>
        {
            Door::Shut
        }
        (Door::Locked { tries, .. }, Event::Enter(_)) if tries >= 5 + u8::from(bug == 4) => {
            Door::Jammed
        }
        (Door::Locked { code, tries }, Event::Enter(_)) => Door::Locked { code, tries: tries + 1 },
        _ => door,
    }
}

fn parse(bug: u8, input: &[u8]) -> Frame {
    match *input {
        [0xCA, 0xFE, 0, ..] => Frame::Ping,
        [0xCA, 0xFE, kind, length, ref rest @ ..] => {
            let length = usize::from(length);
            if kind < 0x80 + u8::from(bug == 5) || length > 32 - usize::from(bug == 6) {
                return Frame::Invalid;
            } else if rest.len() < length + usize::from(bug != 7) {
                return Frame::Short;
            }
            match rest[length]
                == rest[..length].iter().fold(kind, |sum, &byte| {
                    if bug == 17 { sum.wrapping_add(byte) } else { sum ^ byte }
                }) {
                true => Frame::Payload {
                    channel: kind & if bug == 8 { 0x07 } else { 0x0F },
                    bytes: rest[..length].into(),
                },
                false => Frame::Invalid,
            }
        }
        [] | [0xCA] | [0xCA, 0xFE] | [0xCA, 0xFE, _] => Frame::Short,
        _ => Frame::Invalid,
    }
}

fn total(bug: u8, Order { price, quantity, is_member, coupon }: Order) -> u64 {
    let gross = if bug == 9 {
        price.wrapping_mul(quantity.into()).into()
    } else {
        u64::from(price) * u64::from(quantity)
    };
    let percent = match quantity {
        _ if quantity >= 100 + u16::from(bug == 10) => 85,
        10.. if is_member && !(bug == 18 && quantity == 10) => 95,
        _ => 100,
    };
    let reduced = gross * percent / 100;
    let net = reduced.saturating_sub(
        coupon.filter(|_| reduced >= 2_000 + u64::from(bug == 11)).unwrap_or(0).into(),
    );
    if net > 50_000 - u64::from(bug == 12) || quantity == 0 { net } else { net + 499 }
}

fn prune(bug: u8, tree: Tree, low: i32, high: i32) -> Tree {
    let Tree::Node(left, x, right) = tree else { return Tree::Leaf };
    let inner = |tree: Box<Tree>| prune(bug, *tree, low, high);
    if x < low || (bug == 13 && x == low) {
        if bug == 14 { *right } else { inner(right) }
    } else if (bug == 19 && x == high)
        || if bug == 15 { x.wrapping_sub(high) > 0 } else { x > high }
    {
        inner(left)
    } else if bug == 20 && x == low {
        Tree::Node(Tree::Leaf.into(), x, inner(right).into())
    } else {
        Tree::Node(inner(left).into(), x, inner(right).into())
    }
}

/// A function, with its bugs and two ways to test it.
pub struct Subject {
    pub name: &'static str,
    pub bugs: [RangeInclusive<u8>; 2],
    /// It panics if it finds the bug.
    pub against_model: fn(u8),
    /// Whether `proptest`, with its defaults and the obvious strategies, tells it from the right function.
    pub is_found_at_random: fn(u8) -> bool,
}

fn differs<S: Strategy, T: PartialEq>(inputs: S, bug: u8, function: fn(u8, S::Value) -> T) -> bool
where
    S::Value: Clone,
{
    let config =
        Config { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Config::default() };
    let agrees = |input: S::Value| {
        proptest::prop_assert!(function(bug, input.clone()) == function(0, input));
        Ok(())
    };
    TestRunner::new(config).run(&inputs, agrees).is_err()
}

/// The second range of each has the bugs that were written after the search was finished.
pub const SUBJECTS: [Subject; 4] = [
    Subject {
        name: "A state machine",
        bugs: [1..=4, 16..=16],
        against_model: |bug| {
            nbe::assert_implements!(
                |door, event| step(bug, door, event),
                nbe::term! { use models; step }
            )
        },
        is_found_at_random: |bug| {
            let doors = prop_oneof![
                Just(Door::Open),
                Just(Door::Shut),
                Just(Door::Jammed),
                any::<(u32, u8)>().prop_map(|(code, tries)| Door::Locked { code, tries })
            ];
            let events = prop_oneof![
                Just(Event::Push),
                Just(Event::Pull),
                any::<u32>().prop_map(Event::Lock),
                any::<u32>().prop_map(Event::Enter)
            ];
            differs((doors, events), bug, |bug, (door, event)| step(bug, door, event))
        },
    },
    Subject {
        name: "A parser of bytes",
        bugs: [5..=8, 17..=17],
        against_model: |bug| {
            nbe::assert_implements!(
                |input: Vec<u8>| parse(bug, &input),
                nbe::term! { use models; parse }
            )
        },
        is_found_at_random: |bug| differs(any::<Vec<u8>>(), bug, |bug, input| parse(bug, &input)),
    },
    Subject {
        name: "A pricing rule",
        bugs: [9..=12, 18..=18],
        against_model: |bug| {
            nbe::assert_implements!(|order| total(bug, order), nbe::term! { use models; total })
        },
        is_found_at_random: |bug| {
            differs(
                any::<(u32, u16, bool, Option<u32>)>(),
                bug,
                |bug, (price, quantity, is_member, coupon)| {
                    total(bug, Order { price, quantity, is_member, coupon })
                },
            )
        },
    },
    Subject {
        name: "A tree operation",
        bugs: [13..=15, 19..=20],
        against_model: |bug| {
            nbe::assert_implements!(
                |tree, low, high| prune(bug, tree, low, high),
                nbe::term! { use models; prune }
            )
        },
        is_found_at_random: |bug| {
            let trees = Just(Tree::Leaf).prop_recursive(8, 64, 2, |inner| {
                (inner.clone(), any::<i32>(), inner)
                    .prop_map(|(left, x, right)| Tree::Node(left.into(), x, right.into()))
            });
            differs((trees, any::<i32>(), any::<i32>()), bug, |bug, (tree, low, high)| {
                prune(bug, tree, low, high)
            })
        },
    },
];
