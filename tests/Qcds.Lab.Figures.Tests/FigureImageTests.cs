using System.Text;
using System.Xml.Linq;
using CsCheck;
using Qcds.Lab.Figures.Charts;
using Qcds.Lab.Figures.Rendering;
using SkiaSharp;

namespace Qcds.Lab.Figures.Tests;

public class FigureImageTests
{
    private static readonly Axis Unit = new("x") { Min = 0, Max = 1 };

    [Fact]
    public void A_point_lands_where_its_axes_say()
    {
        Panel panel = new(
            new Axis("t", "µs") { Min = 10, Max = 20 },
            new Axis("n") { Min = 1, Max = 1e4, Scale = AxisScale.Logarithmic },
            new Points([12], [1000]) { Size = 10 });

        Assert.Equal(new SKColor(0xFF0072B2), ColorAt(panel, 0.2, 0.75));
        Assert.Equal(SKColors.White, ColorAt(panel, 0.23, 0.3));
    }

    [Theory]
    [InlineData(0.03, 0.03, 0xFF440154)]
    [InlineData(0.47, 0.47, 0xFF440154)]
    [InlineData(0.53, 0.47, 0xFFFDE725)]
    [InlineData(0.97, 0.97, 0xFF440154)]
    [InlineData(0.47, 0.53, 0xFFFFFFFF)]
    public void A_heat_map_fills_its_edges_from_the_bottom_row_in_viridis(double x, double y, uint expected)
    {
        SKColor found = ColorAt(
            new Panel(Unit, Unit, new HeatMap(new[,] { { 0, 1 }, { double.NaN, 0 } }, (0, 1), (0, 1), new ColorScale("p", 0, 1))), x, y);

        SKColor wanted = new(expected);
        Assert.InRange(Math.Abs(found.Red - wanted.Red) + Math.Abs(found.Green - wanted.Green) + Math.Abs(found.Blue - wanted.Blue), 0, 3);
    }

    [Fact]
    public void The_first_category_is_at_the_top()
    {
        Panel panel = new(Unit, new Axis("") { Categories = ["long", "short"] }, new Bars([0, 1], [0.9, 0.1]) { IsHorizontal = true });

        Assert.Equal(new SKColor(0xFF0072B2), ColorAt(panel, 0.55, 0.75));
        Assert.Equal(SKColors.White, ColorAt(panel, 0.55, 0.25));
    }

    [Fact]
    public void An_axis_without_limits_fits_the_data_and_names_its_unit()
    {
        List<string> texts =
            TextsOf(new Figure("", new Panel(new Axis("delay", "µs"), new Axis("χ", "kHz"), new Line([-40, 40], [13.7, 13.9]))));

        Assert.Subset(texts.ToHashSet(), new HashSet<string> { "delay (µs)", "χ (kHz)", "−40", "40", "13.70", "13.90" });
        Assert.Single(texts, "−40");
    }

    [Fact]
    public void The_built_in_font_has_the_symbols_of_the_field()
    {
        Assert.Equal("αβχπσθφµ†±−×²√ |g›", Typefaces.Drawable("αβχπσθφµ†±−×²√ |g⟩"));
        Assert.Equal("Inter", Typefaces.Regular.FamilyName);
    }

    [Fact]
    public void A_title_stays_text_in_an_svg() =>
        Assert.Contains("<script>alert(1)</script> & ?", TextsOf(new Figure("<script>alert(1)</script>\0& 量", new Panel(Unit, Unit))));

    [Fact]
    public void Any_numbers_give_a_well_formed_figure()
    {
        Gen<double> number = Gen.OneOf(Gen.Double[-1e12, 1e12], Gen.Double[-1e-9, 1e-9], Gen.OneOf(0, double.NaN, double.PositiveInfinity));
        Gen.Select(Gen.Int[0, 4].SelectMany(count => number.Array[count].Array[3]), Gen.Int[0, 2]).Hold(
            trial =>
            {
                (double[] x, double[] y, double[] z) = (trial.Item1[0], trial.Item1[1], trial.Item1[2]);
                Axis up = new("y") { Scale = (AxisScale)trial.Item2 };

                List<string> texts =
                    TextsOf(
                        new Figure("", new Panel(new Axis("x"), up, new Line(x, y), new Band(x, y, z), new Points(x, y) { Errors = z })));

                Assert.Contains("y", texts);
                Assert.DoesNotContain(texts, text => text.Contains("NaN", StringComparison.Ordinal));
            },
            count: 60);
    }

    private static List<string> TextsOf(Figure figure) =>
    [
        .. XElement.Parse(Encoding.UTF8.GetString(FigureImage.Draw(figure, ImageFormat.Svg).Bytes))
            .Descendants().Where(element => element.Name.LocalName == "text").Select(element => element.Value),
    ];

    /// <summary>At fractions of the axes, from the lower left corner.</summary>
    private static SKColor ColorAt(Panel panel, double x, double y)
    {
        Figure figure = new("", panel);
        using FigureLayout layout = new(figure);
        using SKBitmap bitmap = SKBitmap.Decode(FigureImage.Draw(figure, ImageFormat.Png, scale: 1).Bytes);
        SKRect area = layout.Areas.Single();
        return bitmap.GetPixel((int)(area.Left + (x * area.Width)), (int)(area.Bottom - (y * area.Height)));
    }
}
