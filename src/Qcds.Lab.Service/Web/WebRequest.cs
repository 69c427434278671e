using System.Globalization;
using System.Numerics;
using Microsoft.AspNetCore.Http;
using Qcds.Lab.Core;
using Qcds.Lab.Core.Input;
using Qcds.Lab.Jobs;
using Qcds.Lab.Pulses.Drivers;
using Qcds.Lab.Service.Access;
using Qcds.Lab.Service.Web.Drawing;
using Qcds.Lab.Service.Web.Pages;

namespace Qcds.Lab.Service.Web;

/// <summary>One request from a browser: its checked values, and the one place where its exceptions become answers.</summary>
internal sealed class WebRequest(HttpContext context)
{
    public HttpContext Context => context;

    public Caller Caller => AccessMiddleware.CallerOf(context);

    /// <summary>Only decides which buttons show. The access rules stand before the routes that they post to.</summary>
    public bool CanAct => Caller.Role == Role.Operator;

    public CancellationToken Aborted => context.RequestAborted;

    public PulseView PulseView =>
        new(Number<int>("point"), Number<double>("from_ns"), Number<double>("to_ns"), Query("envelopes") is not "");

    public static RequestDelegate Handle(Func<WebRequest, Task> answer) => async context =>
    {
        Layout.Protect(context.Response);
        try
        {
            await answer(new WebRequest(context));
        }
        catch (Exception) when (context.RequestAborted.IsCancellationRequested)
        {
            // The reader has moved on.
        }
        catch (Exception error) when (!context.Response.HasStarted && Explain(error) is var (status, title, advice))
        {
            context.Response.StatusCode = status;
            Html notice = Parts.Notice("error", $"{error.Message}");
            Html page = $"<h1>{title}</h1>{notice}<p>{advice} {Parts.Link("/", "The queue")} lists all jobs.</p>";
            await (BrowserSession.WantsPage(context.Request)
                ? Layout.WriteAsync(context, new Page(title, page, RefreshSeconds: 0))
                : Results.Text(error.Message).ExecuteAsync(context));
        }
    };

    /// <returns>Null for no text.</returns>
    public static T? Number<T>(string? text, string field)
        where T : struct, INumber<T> => string.IsNullOrEmpty(text)
        ? null
        : T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out T value)
            ? value
            : throw new BadInputException(
                field, $"{Require.Quote(text)} is not a {(typeof(T) == typeof(double) ? "number" : "whole number")}.");

    public T? Number<T>(string name)
        where T : struct, INumber<T> => Number<T>(Query(name), name);

    public T Service<T>()
        where T : notnull => context.RequestServices.GetRequiredService<T>();

    public string Query(string name) => context.Request.Query[name].ToString();

    /// <summary>The ids of the runs that were ticked or typed.</summary>
    public string[] RunIds() => [.. context.Request.Query["run"].Select(id => id?.Trim() ?? "").Where(id => id is not "")];

    public string Route(string name) => (string)context.Request.RouteValues[name]!;

    /// <param name="kind">Null for any.</param>
    public Job Job(string? kind = null) => Service<JobStore>().Get(Route("id"), kind);

    private static (int Status, string Title, string Advice)? Explain(Exception error) => error switch
    {
        BadInputException or BadHttpRequestException or InvalidDataException =>
            (StatusCodes.Status400BadRequest, "That was refused", "Nothing has changed. Go back, correct it and try again."),
        NotFoundException => (StatusCodes.Status404NotFound, "Not found", "Check the address."),
        BusyException => (StatusCodes.Status429TooManyRequests, "The lab is busy", "Nothing has changed. Try again later."),
        StoreException or InstrumentException or IOException =>
            (StatusCodes.Status503ServiceUnavailable, "That failed", "Mend the cause and try again; the service's log has more."),
        _ => null,
    };
}
