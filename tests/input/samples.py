"""A small clean file for each kind of upload. The codes are the demo's."""

from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def _hourly(header, row):
    return "\n".join([header, *(row.format(hour=hour) for hour in range(1, 25)), ""])


SAMPLES = {path.stem: path.read_text() for path in sorted(EXAMPLES.glob("*.csv"))} | {
    "own-offers": "resource,service,period,mw,price,prorate,min_mw\nALDER_COLD,NWS-30,TP1,4.2,1.50,yes,1\n",
    "own-bids": "hour_ending,bid,kind,mw,price\n17,MILL,gen,70,4.25\n18,PUMPS,load,1200,0.5\n",
    "factors": "resource,period,renewal,availability,performance,test_factor,deployed\n"
    "ALDER_COLD,TP1,0,0.955,1.02,1,yes\nALDER_MILL,TP2,0,97.5%,,0.75,no\n",
    "shares": "provider,share\nALDER,0.625\nBIRCH,0.25\nCEDAR,12.5%\n",
    "resources": "code,name,active\nALDER_NEW,Café cold store,yes\nALDER_MILL,Paper mill,no\n",
    "registrations": "resource,effective_date,mw\nALDER_COLD,2024-07-01,4.2\nALDER_MILL,2024-07-15,1800\n",
    "telemetry": "time,delivered_mw,armed_mw\n2024-07-15 10:00:00,0,90\n2024-07-15 10:10:00,85.5,90\n",
    "exhaustion": _hourly("month,hour_ending,exhaustion", "2024-07,{hour},1.25"),
    "cps1": _hourly("month,hour_ending,cps1", "2024-07,{hour},120.5"),
    "earlier": _hourly("month,hour_ending,reg_up,reg_down", "2024-07,{hour},500,400"),
    "wind-table": _hourly("month,hour_ending,reg_up,reg_down", "7,{hour},2.5,1.5"),
    "reserve": _hourly("month,hour_ending,rrs_mw,load_limit_percent", "2024-07,{hour},2300,50"),
    "series": "interval_start,load,price_rrs\n"
    "2024-11-03 00:00,41000.5,1.25\n2024-11-03 01:00,40000,2\n2024-11-03 01:00,39000,\n",
    "prices": "Delivery Date,Hour Ending,Repeated Hour Flag,REGDN,REGUP ,RRS,NSPIN\n"
    "11/03/2024,01:00,N,1,2.5,3,4\n11/03/2024,02:00,N,1,2,3,4\n11/03/2024,02:00,Y,5,6,7,8\n",
    "mapped": "Day,HE,North,South\n2024-07-01,1,1200.5,800\n2024-07-01,2,1100,750.25\n2024-07-15,1,990,700\n",
}
