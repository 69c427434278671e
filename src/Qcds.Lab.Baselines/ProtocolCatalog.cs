using System.Globalization;
using System.Text.RegularExpressions;
using Qcds.Lab.Baselines.Bounds;
using Qcds.Lab.Baselines.Cat;
using Qcds.Lab.Baselines.Compass;
using Qcds.Lab.Baselines.Computational;
using Qcds.Lab.Baselines.Gaussian;
using Qcds.Lab.Baselines.Gkp;
using Qcds.Lab.Baselines.Snap;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;

namespace Qcds.Lab.Baselines;

/// <summary>Protocols by name. A family takes its numbers from the name, as in two-mode-6db-0.8.</summary>
public static partial class ProtocolCatalog
{
    /// <summary>The paper's gates, or the stored run that stands for them.</summary>
    public const string Qcds = "qcds";

    public const string Shaped = "qcds-shaped";

    /// <summary>Stands for <see cref="Default"/> and <see cref="Slow"/> together.</summary>
    public const string All = "all";

    public const int MostProtocols = 200;

    /// <summary>The figures of the HAYSTAC experiment, which the paper takes for the state of the art.</summary>
    private const double DemonstratedNoisePhotons = 2.3, DemonstratedDecibels = 4;

    private const double MostDecibels = 60;
    private const string Number = @"([0-9]{1,6}(?:\.[0-9]{1,9})?)";

    public static IReadOnlyList<string> Default { get; } =
    [
        Qcds, Shaped, "cat", "compass", "heterodyne-2.3", "squeezed-4db", "gkp-superconducting", "gkp-ion",
        "heterodyne", "squeezed", "compass-exact", "two-mode-1db", "two-mode-3db", "two-mode-5db", "helstrom-vacuum",
    ];

    /// <summary>Each of these is a training of its own, so they are compared only on request.</summary>
    public static IReadOnlyList<string> Slow { get; } = ["helstrom-optimised", "snap", "csnap"];

    /// <summary>In the order given, each once. Case does not matter.</summary>
    public static IReadOnlyList<Protocol> Named(IReadOnlyCollection<string> names)
    {
        Require.InRange(names.Count, 0, MostProtocols, "the number of protocols");
        return
        [
            .. (names.Count == 0 ? Default : names.Select(name => name.Trim().ToLowerInvariant()))
                .SelectMany(name => name == All ? Default.Concat(Slow) : [name])
                .Distinct()
                .Select(Named),
        ];
    }

    public static Protocol Named(string name) => name switch
    {
        Qcds => new QcdsSensor(name),
        Shaped => new ShapedSensor(name),
        "qcds-lossless" => new LosslessQcds(name),
        "cat" => new CatSensor(name),
        "compass" => new VariationalCompass(name),
        "compass-exact" => new ExactCompass(name),
        "heterodyne" => TwoQuadratureSensor.Heterodyne(name, Standing.Idealised, noisePhotons: 1),
        "squeezed" => new SqueezedSensor(name, Standing.Idealised, double.PositiveInfinity),
        "gkp-ion" => GkpSensor.TrappedIon(name),
        "gkp-superconducting" => GkpSensor.Superconducting(name),
        "helstrom-vacuum" => new HelstromBound(name, OptimisesProbe: false),
        "helstrom-optimised" => new HelstromBound(name, OptimisesProbe: true),
        "snap" or "csnap" => new SnapSensor(name, name == "csnap", ControlledLevels: null),
        _ => OfFamily(name) ?? throw new BadInputException(
            "protocols",
            $"{Require.Quote(name)} is not a protocol. The protocols are {string.Join(", ", Default.Concat(Slow))} and qcds-lossless; " +
            "and, with your own numbers, heterodyne-PHOTONS, squeezed-Xdb, two-mode-Xdb, two-mode-Xdb-EFFICIENCY, " +
            "snap-LEVELS and csnap-LEVELS."),
    };

    private static Protocol? OfFamily(string name)
    {
        double Read(Group group, double least, double most, string what) =>
            Require.InRange(double.Parse(group.ValueSpan, CultureInfo.InvariantCulture), least, most, $"the {what} of {name}");
        if (Heterodyne().Match(name) is { Success: true } heterodyne)
        {
            double photons = Read(heterodyne.Groups[1], 1, 10_000, "noise photons");
            return TwoQuadratureSensor.Heterodyne(
                name, photons >= DemonstratedNoisePhotons ? Standing.Demonstrated : Standing.Idealised, photons);
        }

        if (Squeezed().Match(name) is { Success: true } squeezed)
        {
            double decibels = Read(squeezed.Groups[1], 0, MostDecibels, "squeezing");
            return new SqueezedSensor(name, decibels <= DemonstratedDecibels ? Standing.Demonstrated : Standing.Idealised, decibels);
        }

        if (TwoMode().Match(name) is { Success: true } twoMode)
        {
            double efficiency = twoMode.Groups[2].Success ? Read(twoMode.Groups[2], 0.001, 1, "efficiency") : 1;
            return TwoQuadratureSensor.TwoMode(name, Read(twoMode.Groups[1], 0, MostDecibels, "squeezing"), efficiency);
        }

        return LimitedSnap().Match(name) is { Success: true } snap
            ? new SnapSensor(name, name.StartsWith('c'), (int)Read(snap.Groups[1], 1, 1000, "controlled levels"))
            : null;
    }

    [GeneratedRegex($@"\Aheterodyne-{Number}\z")]
    private static partial Regex Heterodyne();

    [GeneratedRegex($@"\Asqueezed-{Number}db\z")]
    private static partial Regex Squeezed();

    [GeneratedRegex($@"\Atwo-mode-{Number}db(?:-{Number})?\z")]
    private static partial Regex TwoMode();

    [GeneratedRegex(@"\Ac?snap-([0-9]{1,6})\z")]
    private static partial Regex LimitedSnap();
}
