using System.Numerics;
using System.Text;
using CsCheck;
using Qcds.Lab.Core.Datasets;

namespace Qcds.Lab.Core.Tests;

public sealed class DatasetFileTests
{
    private const string Plain = "alpha_x,alpha_p,label\n1.5,-2.25,A\n0.125,3,B\n";

    [Theory]
    [InlineData(Plain)]
    [InlineData("alpha_x,alpha_p,label\r\n1.5,-2.25,a\r\n0.125,3,b")]
    [InlineData("alpha_x,alpha_p,label\r1.5,-2.25,0\r0.125,3,1\r")]
    [InlineData("alpha_x;alpha_p;label\n1,5;-2,25;0,0\n0,125;3;1,0\n")]
    [InlineData("alpha_x,alpha_p,label\n\"1,5\",\"-2,25\",\"A\"\n\"0,125\",3,B\n")]
    [InlineData("Label\tAlpha_P\tALPHA X\nA\t-2.25\t1.5\nB\t3\t0.125\n")]
    [InlineData(",alpha_x,alpha_p,label,note\n0,1.5,-2.25,0.0,\"two\nlines, \"\"quoted\"\"\"\n1,0.125,3,1.0,\n")]
    [InlineData(
        "Spiral with alpha_x alpha_p and label\n\nalpha_x, alpha_p, label,,\n\n 1.5 , −2.25 , A ,,\n,,\n# 5\" wafer\n+.125,3e0,B\n")]
    [InlineData("# alpha_x alpha_p label\n1.500000e+00 -2.250000e+00 0.000000e+00\n1.250000e-01   3.000000e+00 1.000000e+00\n")]
    [InlineData("id,alpha_x,alpha_p,label\n#1,1.5,-2.25,A\n#a remark\n# 9,9,9,A\n#2,0.125,3,B\n")]
    [InlineData("sep=;\n#alpha_x;alpha_p;label\n1.5;-2.25;A\n0.125;3;B\n")]
    public void Tables_as_people_save_them_give_the_same_dataset(string csv)
    {
        using TemporaryFolder folder = new();
        IsThePlainDataset(DatasetFile.Read(folder.Write("points.csv", csv)));
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Any_common_encoding_gives_the_same_dataset(string name, bool mark)
    {
        using TemporaryFolder folder = new();
        Encoding encoding = Encoding.GetEncoding(name);
        File.WriteAllBytes(
            folder.PathOf("points.csv"), [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("Messung für µs\n" + Plain)]);
        IsThePlainDataset(DatasetFile.Read(folder.PathOf("points.csv")));
    }

    [Theory]
    [InlineData("1,2,A\n3,4,B", "no header row", "alpha_x, alpha_p, label")]
    [InlineData("alpha_x,alpha_y,label\n1,2,A", "line 1", "no column alpha_p")]
    [InlineData("alpha_x,alpha_p,label,alpha_x\n1,2,A,3", "line 1", "alpha_x twice")]
    [InlineData("alpha_x,alpha_p,label\n", "points.csv", "no rows")]
    [InlineData("alpha_x,alpha_p,label\nx,2,A\n3,4,B", "line 2, column alpha_x", "\"x\"")]
    [InlineData(Plain + "#N/A,2,A", "line 4, column alpha_x", "\"#N/A\"")]
    [InlineData(Plain + "NaN,1,A", "line 4, column alpha_x", "\"NaN\"")]
    [InlineData(Plain + "\n1,1e999,A", "line 5, column alpha_p", "\"1e999\"")]
    [InlineData(Plain + "1,,A", "line 4, column alpha_p", "empty")]
    [InlineData(Plain + "1,2,C", "line 4, column label", "\"C\"")]
    [InlineData(Plain + "1,2,0.5", "line 4, column label", "\"0.5\"")]
    [InlineData(Plain + "1,2,(1)", "line 4, column label", "\"(1)\"")]
    [InlineData(Plain + "1,2", "line 4", "2 cells")]
    [InlineData(Plain + "1,5,2,5,A", "line 4", "semicolons")]
    [InlineData(Plain + "\"1,234\",2,A", "line 4, column alpha_x", "decimal mark")]
    [InlineData(Plain + "1,2,\"A\n3,4,B", "line 4", "quote")]
    [InlineData("alpha_x,alpha_p,label\n1,2,A\n3,4,A", "class B", "at least 1")]
    public void A_fault_is_refused_with_its_place_and_cause(string csv, string place, string cause) =>
        Expect.Refusal(() => DatasetFile.Parse(csv, "points.csv"), "points.csv", place, cause);

    [Fact]
    public void Points_need_no_label()
    {
        using TemporaryFolder folder = new();
        Assert.Equal([new Complex(1, 2)], DatasetFile.ReadPoints(folder.Write("points.csv", "alpha_p,alpha_x\n2,1\n")).Alphas);
    }

    [Fact]
    public void A_missing_binary_or_oversized_file_is_refused()
    {
        using TemporaryFolder folder = new();
        using (FileStream huge = File.Create(folder.PathOf("huge.csv")))
        {
            huge.SetLength(Limits.MaxTableBytes + 1L);
        }

        Expect.Refusal(() => DatasetFile.Read(folder.PathOf("absent.csv")), "absent.csv", "no such file");
        Expect.Refusal(() => DatasetFile.Read(folder.Path), "folder");
        Expect.Refusal(() => DatasetFile.Read(folder.Write("book.xlsx", "PK\x03\x04\0\0")), "book.xlsx", "binary");
        Expect.Refusal(() => DatasetFile.Read(folder.PathOf("huge.csv")), "huge.csv", "128 MiB");
        Expect.Refusal(() => DatasetFile.Parse(Plain + new string(',', 2 << 20), "wide.csv"), "line 4", "longer than");
    }

    [Fact]
    public void What_is_written_reads_back_to_the_last_bit() =>
        Gen.Select(
            Gen.Double.Where(double.IsFinite), Gen.Double.Where(double.IsFinite), (x, p) => new Complex(x, p)).Array[2, 20].Hold(alphas =>
        {
            Dataset dataset = new(new PointSet("written", alphas), [.. alphas.Select((_, point) => (ClassLabel)(point % 2))]);
            Dataset read = DatasetFile.Parse(DatasetFile.ToCsv(dataset), "read");
            Assert.Equal(alphas, read.Points.Alphas);
            Assert.Equal(dataset.Labels, read.Labels);
        });

    [Fact]
    public void A_complex_column_reads_back_to_the_last_bit() =>
        Gen.Select(Gen.Double.Where(double.IsFinite), Gen.Double.Where(double.IsFinite)).Hold(parts =>
        {
            (double x, double p) = parts;
            string csv = FormattableString.Invariant($"alpha\n({x}{(p < 0 ? '-' : '+')}{Math.Abs(p)}j)\n");
            Assert.Equal([new Complex(x, p)], DatasetFile.DecodePoints(Encoding.UTF8.GetBytes(csv), "read").Alphas);
        });

    [Fact]
    public void Any_text_is_either_read_or_refused() =>
        Gen.String[Gen.Char["01.,;\t\n\" #-eAB"], 0, 40].Hold(
            noise => Assert.True(Record.Exception(() => DatasetFile.Parse(Plain + noise, "noise.csv")) is null or BadInputException),
            count: 3000);

    private static void IsThePlainDataset(Dataset dataset)
    {
        Assert.Equal([new Complex(1.5, -2.25), new Complex(0.125, 3)], dataset.Points.Alphas);
        Assert.Equal([ClassLabel.A, ClassLabel.B], dataset.Labels);
    }
}
