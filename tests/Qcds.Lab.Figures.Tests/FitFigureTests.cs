using Qcds.Lab.Calibration;
using Qcds.Lab.Calibration.Results;
using Qcds.Lab.Figures.Calibrations;
using Qcds.Lab.Figures.Charts;
using Axis = Qcds.Lab.Calibration.Results.Axis;

namespace Qcds.Lab.Figures.Tests;

public class FitFigureTests
{
    [Fact]
    public void A_routine_s_last_plot_states_its_values_and_a_model_stored_only_at_the_points_is_drawn_smooth()
    {
        double[] delays = [.. Enumerable.Range(0, 16).Select(step => 0.6 * step)];
        double[] fringe = [.. delays.Select(Math.Sin)];
        Plot plot = new("Ramsey", Axis.Delay, Axis.FractionOfOnes, [new("", delays, fringe, [], fringe, [])]);
        RoutineResult routine = new RoutineResult { Plots = [plot, plot] }.WithValue(Keys.T2Ramsey, new(21.34, 0.52));

        Panel last = FitFigure.Of(routine, 1).Panels[0];

        Assert.Equal("Ramsey T2 = 21.34 ± 0.52 µs", last.Title.Replace('\u00a0', ' '));
        Assert.Empty(FitFigure.Of(routine, 0).Panels[0].Title);
        Assert.Equal(["data", "fitted model"], last.Marks.Select(mark => mark.Label));

        // Straight lines between the points would be off by 0.045.
        Line model = last.Marks.OfType<Line>().Single();
        Assert.True(model.X.Count > 10 * delays.Length);
        Expect.Close([.. model.X.Select(Math.Sin)], model.Y, 0.01);
    }
}
