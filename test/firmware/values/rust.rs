//! Statics of the kinds of type that Rust adds. With no `core`, it declares what the compiler needs of it.
#![feature(no_core, lang_items, auto_traits)]
#![allow(internal_features)]
#![no_core]
#![crate_type = "lib"]
#![crate_name = "demo"]

#[lang = "pointee_sized"] pub trait PointeeSized {}
#[lang = "meta_sized"] pub trait MetaSized: PointeeSized {}
#[lang = "sized"] pub trait Sized: MetaSized {}
#[lang = "copy"] pub trait Copy {}
#[lang = "freeze"] unsafe auto trait Freeze {}
#[lang = "unsize"] pub trait Unsize<T: PointeeSized>: PointeeSized {}
#[lang = "coerce_unsized"] pub trait CoerceUnsized<T: PointeeSized> {}
impl<'a, 'b: 'a, T: PointeeSized + Unsize<U>, U: PointeeSized> CoerceUnsized<&'a U> for &'b T {}
#[lang = "drop_in_place"] unsafe fn drop_in_place<T: PointeeSized>(_: *mut T) {}

pub struct Point { pub x: u8, pub y: u32 }
pub struct Metres(pub u16);
pub enum Maybe<T> { Nothing, Just(T) }
pub enum Command { Stop, Move { speed: u16, turn: u8 }, Say(&'static str) }
pub enum Level { Low, High }

pub static mut POINT: Point = Point { x: 1, y: 2 };
pub static mut HEIGHT: Metres = Metres(300);
pub static mut PAIR: (u8, u32, bool) = (1, 70000, true);
pub static mut UNIT: ((), u8) = ((), 1);
pub static mut LEVEL: Level = Level::High;
pub static mut LETTER: char = 'é';
pub static mut TEXT: &str = "héllo";
pub static mut SLICE: &[u16] = &[10, 20, 30];
pub static mut STOP: Command = Command::Stop;
pub static mut MOVE: Command = Command::Move { speed: 500, turn: 3 };
pub static mut SAY: Command = Command::Say("hi");
pub static mut TAGGED: Maybe<u32> = Maybe::Just(5);
pub static mut NICHE_EMPTY: Maybe<&Point> = Maybe::Nothing;
pub static mut NICHE_FULL: Maybe<&Point> = Maybe::Just(&Point { x: 8, y: 9 });
pub static mut NICHE_BOOL: Maybe<bool> = Maybe::Nothing;
pub static mut HUGE: u128 = 340282366920938463463374607431768211455;
