/// Assertions and seeded properties that all tests share.
[<AutoOpen>]
module FracWave.Tests.Check

open System
open System.Globalization
open System.IO
open System.Threading
open Expecto

let private exceeds (bound: float) (value: float) =
    Double.IsNaN value || Double.IsNaN bound || value > bound

/// Fails unless |actual − expected| ≤ tolerance. NaN always fails.
let near tolerance (expected: float) (actual: float) what =
    if exceeds tolerance (abs (actual - expected)) then
        failtest $"{what}: expected {expected:R}, got {actual:R}, off by {abs (actual - expected):e2} > {tolerance:e1}"

/// Fails unless actual ≤ bound. NaN always fails.
let atMost (bound: float) (actual: float) what =
    if exceeds bound actual then
        failtest $"{what}: {actual:e3} exceeds {bound:e3}"

/// Fails unless the action throws a 'TError whose message holds every one of the words.
let refuses<'TError when 'TError :> exn> (words: string list) (action: unit -> obj) =
    let error =
        try
            action () |> ignore
            None
        with :? 'TError as error ->
            Some error

    match error with
    | None -> failtest $"expected {typeof<'TError>.Name} about {words}"
    | Some error ->
        words
        |> List.iter (fun word -> Expect.stringContains error.Message word "the message")

/// A seeded FsCheck property with the given number of cases.
let property cases name body =
    let config =
        { FsCheckConfig.defaultConfig with
            maxTest = cases
            replay = Some(42UL, 1337UL, None) }

    testPropertyWithConfig config name body

/// Runs the action in a new folder, and removes that afterwards.
let inTemporaryFolder action =
    let folder = Directory.CreateTempSubdirectory "fracwave"

    try
        action folder.FullName
    finally
        folder.Delete true

/// Runs the action under a culture that writes 1,5 for 1.5.
let withDecimalComma action =
    let before = CultureInfo.CurrentCulture
    let comma = CultureInfo.InvariantCulture.Clone() :?> CultureInfo
    comma.NumberFormat.NumberDecimalSeparator <- ","
    comma.NumberFormat.NumberGroupSeparator <- "."
    CultureInfo.CurrentCulture <- comma

    try
        action ()
    finally
        CultureInfo.CurrentCulture <- before

/// Repeats the action while another thread has the collector move the young objects, time and again.
let whileCollecting action =
    let collector =
        Thread(fun () ->
            for _ in 1..150 do
                Thread.Sleep 1
                GC.Collect(1, GCCollectionMode.Forced, true, true))

    collector.Start()
    action ()

    while collector.IsAlive do
        action ()

/// The root of the checkout.
let repositoryRoot =
    Seq.unfold (fun folder -> Some(folder, Path.GetDirectoryName(folder: string))) AppContext.BaseDirectory
    |> Seq.find (fun folder -> File.Exists(Path.Combine(folder, "FracWave.sln")))

/// A path below the test project.
let testFile (relative: string) =
    Path.Combine(repositoryRoot, "tests", "FracWave.Tests", relative)

/// A path in the folder of other people's meshes and values that FRACWAVE_PUBLIC_DATA names. Without one, the test
/// that asks shows as skipped.
let publicFile (relative: string) =
    match Environment.GetEnvironmentVariable "FRACWAVE_PUBLIC_DATA" with
    | null
    | "" -> skiptest "FRACWAVE_PUBLIC_DATA names no folder"
    | folder -> Path.Combine(folder, relative)
