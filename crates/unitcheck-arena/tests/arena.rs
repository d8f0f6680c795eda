use std::alloc::System;
use std::cell::RefCell;
use std::sync::{Mutex, mpsc};
use std::{panic, thread};

use unitcheck_arena::{WithArenas, short_lived};

#[global_allocator]
static ALLOCATOR: WithArenas<System> = WithArenas(System);

/// The tests share the arenas, and one looks at which it gets.
static ALONE: Mutex<()> = Mutex::new(());

fn words(mark: char, count: usize) -> Vec<String> {
    (0..count).map(|index| format!("{mark}{index}")).collect()
}

fn overwrite_whatever_is_free() {
    short_lived(|| words('x', 1_000), |all| assert_eq!(all[999], "x999"));
}

#[test]
fn blocks_lie_side_by_side_and_their_memory_is_used_again() {
    let _alone = ALONE.lock();
    let addresses = || {
        short_lived(
            || [Box::new(1_u8), Box::new(2), Box::new(3)],
            |boxes| boxes.each_ref().map(|one| (&raw const **one).addr()),
        )
    };
    let first = addresses();
    assert_eq!([first[1] - first[0], first[2] - first[1]], [8, 8]);
    assert_eq!(addresses(), first);
}

#[test]
fn more_than_an_arena_holds_is_kept_whole() {
    let _alone = ALONE.lock();
    let expected = words('a', 1_500_000);
    short_lived(|| words('a', 1_500_000), |all| assert!(*all == expected));
}

#[test]
fn a_block_that_outlives_the_call_keeps_its_contents() {
    let _alone = ALONE.lock();
    let kept = RefCell::new(Vec::new());
    short_lived(|| *kept.borrow_mut() = words('k', 50), |()| ());
    overwrite_whatever_is_free();
    let mut kept = kept.into_inner();
    assert_eq!(kept, words('k', 50));
    kept[0].push_str(" and so much more that it moves");
    assert_eq!(kept[0], "k0 and so much more that it moves");
}

#[test]
fn the_message_of_a_panic_survives() {
    let _alone = ALONE.lock();
    let fail = || panic::resume_unwind(Box::new(words('p', 3)));
    let payload = panic::catch_unwind(|| short_lived(fail, |()| ())).unwrap_err();
    overwrite_whatever_is_free();
    assert_eq!(payload.downcast_ref(), Some(&words('p', 3)));
}

#[test]
fn calls_nest_while_building_and_while_reading() {
    let _alone = ALONE.lock();
    let build = || {
        let first = words('a', 20);
        overwrite_whatever_is_free();
        (first, words('b', 20))
    };
    short_lived(build, |both| {
        overwrite_whatever_is_free();
        assert_eq!(*both, (words('a', 20), words('b', 20)));
    });
}

#[test]
fn wide_alignment_is_kept() {
    #[repr(align(64))]
    struct Wide(u8);

    let _alone = ALONE.lock();
    short_lived(
        || (Box::new(1_u8), Box::new(Wide(2))),
        |(_, wide)| assert_eq!(((&raw const **wide).addr() % 64, wide.0), (0, 2)),
    );
}

#[test]
fn threads_build_at_once_and_free_for_each_other() {
    let _alone = ALONE.lock();
    let (send, receive) = mpsc::sync_channel(4);
    thread::scope(|scope| {
        for mark in ['a', 'b', 'c'] {
            let send = send.clone();
            scope.spawn(move || {
                for round in 0..300 {
                    let build = || {
                        if round % 50 == 0 {
                            send.send((mark, words(mark, 10))).unwrap();
                        }
                        words(mark, 200)
                    };
                    short_lived(build, |all| assert_eq!(*all, words(mark, 200)));
                }
            });
        }
        drop(send);
        let checked = receive
            .iter()
            .map(|(mark, all)| assert_eq!(all, words(mark, 10)));
        assert_eq!(checked.count(), 18);
    });
}
