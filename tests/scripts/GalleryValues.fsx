/// The true solutions of the gallery's problems, by routes that use nothing of FracWave. Most have a closed form after
/// a Laplace transform in time.
module GalleryValues

#r "../../src/FracWave.Laws/bin/Release/net10.0/MathNet.Numerics.dll"

open System
open System.Numerics
open MathNet.Numerics

let private pi = Math.PI
let private real (x: float) = Complex(x, 0.0)
let private one = Complex.One
let private power (s: Complex) (exponent: float) = Complex.Pow(s, exponent)

/// f(t) from its transform, to about 1e-10: the trapezoidal rule on a Bromwich line is an alternating series, whose
/// last partial sums are averaged (Euler summation). The line's shift balances aliasing, e^−shift, against rounding.
let private invert (t: float) (transform: Complex -> Complex) =
    let shift, terms, averaged = 25.0, 400, 20

    let term k =
        let weight = if k = 0 then 0.5 else pown -1.0 k
        weight * (transform (Complex(shift / 2.0, pi * float k) / t)).Real

    let sums = Array.init (terms + averaged) term |> Array.scan (+) 0.0

    let mean =
        List.sum [ for k in 0..averaged -> SpecialFunctions.Binomial(averaged, k) * sums[terms + k] ]
        / pown 2.0 averaged

    exp (shift / 2.0) / t * mean

/// The transform of 1 − exp(−rate·t).
let private ramp (rate: float) (s: Complex) = one / s - one / (s + rate)

let signalling gamma (x: float) t =
    invert t (fun s -> exp (-x * power s (gamma / 2.0)) / s)

/// Waves in three layers, of which the last has no end. For x in the fat or in the bone.
let ultrasound (x: float) t =
    invert t (fun s ->
        let layer (speed: float) (viscosity: float) beta =
            let root = sqrt (speed * speed + viscosity * power s beta)
            s / root, s * root

        let (kFat, fat), (kMuscle, muscle), (kBone, bone) =
            layer 1.45 0.03 0.1, layer 1.58 0.03 0.2, layer 3.0 0.3 0.5

        let reflection (near: Complex) (far: Complex) = (near - far) / (near + far)
        let atBone = reflection muscle bone
        let returned = atBone * exp (-20.0 * kMuscle)
        let atMuscle = reflection fat (muscle * (one - returned) / (one + returned))

        let gaussian (s: Complex) =
            sqrt (pi / 2.0) * exp (s * s / 8.0 - 3.0 * s)

        let carrier = Complex(0.0, 2.0 * pi)
        let pulse = (gaussian (s - carrier) - gaussian (s + carrier)) / Complex(0.0, 2.0)

        let inFat (x: float) =
            pulse * (exp (-x * kFat) + atMuscle * exp ((x - 20.0) * kFat))
            / (one + atMuscle * exp (-20.0 * kFat))

        if x <= 10.0 then
            inFat x
        else
            inFat 10.0 * (one + atBone) / (one + returned)
            * exp (-10.0 * kMuscle - (x - 20.0) * kBone))

/// The centre of the drum, which only the modes J0(j·r) move. The strike is below 1e-6 on the rim, so its coefficients
/// are those of a Gaussian in the whole plane.
let drumCentre t =
    let bessel order (x: float) = SpecialFunctions.BesselJ(order, x)

    List.sum
        [ for k in 1..25 do
              let j =
                  RootFinding.Brent.FindRoot(bessel 0.0, pi * (float k - 0.5), pi * float k, 1e-13)

              let amplitude =
                  0.25 * exp (-j * j / 160.0) * bessel 0.0 (0.35 * j) / bessel 1.0 j ** 2.0

              amplitude * invert t (fun s -> power s -0.1 / (power s 1.9 + j * j)) ]

/// On the line midway between the walls, where the transform is a modified Bessel function of the order 2/3.
let corner (r: float) t =
    let series (z: Complex) =
        [ 1.0 .. 40.0 ]
        |> List.scan (fun term k -> term * z * z / (4.0 * k * (k + 2.0 / 3.0))) one
        |> List.reduce (+)

    r ** (2.0 / 3.0)
    * invert t (fun s -> ramp 5.0 s * series (r * power s 0.3) / series (power s 0.3))

/// The mean over the cube, by its even modes: products of three cos(μ(x − ½)), where μ·tan(μ/2) = 4.
let moisture t =
    let modes =
        [ for k in 0.0 .. 15.0 do
              let robin mu =
                  mu * sin (mu / 2.0) - 4.0 * cos (mu / 2.0)

              let mu = RootFinding.Brent.FindRoot(robin, 2.0 * pi * k, 2.0 * pi * k + pi, 1e-13)
              mu * mu, 8.0 * sin (mu / 2.0) ** 2.0 / (mu * (mu + sin mu)) ]

    let product first second =
        [ for (a: float, v: float), (b, w) in List.allPairs first second -> a + b, v * w ]

    let cubeModes = product modes (product modes modes)

    invert t (fun s ->
        let rate = power s 0.7

        rate / s
        * List.reduce (+) [ for lambda, weight in cubeModes -> weight / (rate + lambda) ])

/// After the push, which is a step up at 0 and a step down at 1.
let bagleyTorvik t =
    let step t =
        invert t (fun s -> real 8.0 / (s * (s * s + power s 1.5 + one)))

    step t - step (t - 1.0)

let pluckedString gamma (a: float) x t =
    let mode k =
        sin (k * pi * x)
        * invert t (fun s -> power s (gamma - 1.0) / (power s gamma + a * (k * pi) ** 2.0))

    mode 1.0 + 0.5 * mode 2.0

/// For γ = 1, by the Cole–Hopf transformation: a weighted mean of (x − y)/t over the whole line.
let burgers x t =
    let weight y =
        exp (-(0.5 * y - cos y + (x - y) ** 2.0 / (2.0 * t)) / 0.2)

    let line = [ for k in -2000 .. 2000 -> x + float k / 100.0 ]
    List.sumBy (fun y -> (x - y) / t * weight y) line / List.sumBy weight line

/// Above the sources, by a sine series in x and Green's function in y.
let ripples x (y: float) t =
    invert t (fun s ->
        let term n =
            let k = sqrt (power s 1.95 + (n * pi) ** 2.0)
            let green = (exp ((0.5 - y) * k) - exp ((y - 1.5) * k)) / (2.0 * k * (one + exp -k))
            2.0 * sin (n * pi * x) * (sin (n * pi * 0.35) + sin (n * pi * 0.65)) * green

        real 40.0 / (s * s + 1600.0) * List.reduce (+) (List.map term [ 1.0 .. 100.0 ]))

/// The loaded end of the rod.
let creep alpha t =
    invert t (fun s ->
        let root = sqrt (one + 3.0 * power s alpha / (power s alpha + one))
        let echo = exp (-2.0 * s / root)
        ramp 4.0 s * (one - echo) / (one + echo) / (s * root))
