using System.Globalization;
using System.Numerics;
using Qcds.Lab.Calibration.Fitting;
using Qcds.Lab.Core;

namespace Qcds.Lab.Calibration.Tests.Fitting;

/// <summary>Measurements that other labs published, against their own fits. The files are not ours to distribute.</summary>
public class MeasuredDataTests
{
    private static readonly string Folder =
        Environment.GetEnvironmentVariable("QCDS_MEASURED_DATA") ?? Repository.PathOf("../shared/measured");

    public static TheoryData<string> Kinds => [.. FitKind.All.Select(kind => kind.Name)];

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void Published_values_are_found_as_given_and_turned_rescaled_and_shuffled(string kind) => Assert.All(Expected(kind), row =>
    {
        SeededRandom random = new(1);
        string[][] table = Read(row[0]);
        foreach (string[][] form in new[] { table, Disguised(table, random) })
        {
            FitOutcome fit = Fit(kind, form);
            Assert.True(fit.IsAccepted, fit.Reason);
            Assert.Equal(Number(row[3]), fit.Values[row[2]].Value, Number(row[4]));
        }
    });

    [SkippableTheory]
    [MemberData(nameof(Kinds))]
    public void Shuffling_the_swept_column_alone_is_rejected(string kind) => Assert.All(Expected(kind), row =>
    {
        string[][] table = Read(row[0]);
        string[] swept = [.. table[1..].Select(cells => cells[0])];
        new SeededRandom(2).Shuffle(swept);
        Assert.False(Fit(kind, [table[0], .. table[1..].Select((cells, i) => (string[])[swept[i], .. cells[1..]])]).IsAccepted);
    });

    private static string[][] Expected(string kind)
    {
        Skip.IfNot(File.Exists(Path.Combine(Folder, "expected.csv")), "Set QCDS_MEASURED_DATA to a folder of published measurements.");
        string[][] rows = [.. Read("expected.csv").Where(row => row[1] == kind)];
        Assert.NotEmpty(rows);
        return rows;
    }

    private static string[][] Read(string name) => [.. File.ReadLines(Path.Combine(Folder, name)).Select(line => line.Split(','))];

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private static FitOutcome Fit(string kind, string[][] table) =>
        FitKind.Named(kind).Fit(string.Join('\n', table.Select(cells => string.Join(',', cells))), "measured.csv");

    /// <summary>As I and Q at another angle and scale, or a real column upside down, with the rows in another order.</summary>
    private static string[][] Disguised(string[][] table, SeededRandom random)
    {
        string[] header = table[0];
        int signals = header.Count(name => name != "role") - 1;
        Complex factor = signals == 1 ? -730 : Complex.FromPolarCoordinates(730, 2.1);
        string[] Row(string[] cells)
        {
            Complex signal = factor * (signals == 1 ? Number(cells[1])
                : header[1].StartsWith('i') ? new Complex(Number(cells[1]), Number(cells[2]))
                : Complex.FromPolarCoordinates(Number(cells[1]), Number(cells[2]) * (header[2] == "phase_degrees" ? Math.PI / 180 : 1)));
            double[] parts = [signal.Real, signal.Imaginary];
            return [cells[0], .. parts[..signals].Select(part => part.ToString(CultureInfo.InvariantCulture)), .. cells[(1 + signals)..]];
        }

        string[][] rows = [.. table[1..].Select(Row)];
        random.Shuffle(rows);
        string[] names = signals == 1 ? ["signal"] : ["i", "q"];
        return [[header[0], .. names, .. header[(1 + signals)..]], .. rows];
    }
}
