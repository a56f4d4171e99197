import time
import highspy
import numpy as np
from llrp_algorithms.kernels.plan import Plan

def model(problem, pool, cols, cost, integer):
    n=len(problem.demands)
    sizes=cols["size"].astype(np.int64)
    starts=np.concatenate(([0],np.cumsum(sizes+1)))
    idx=np.repeat(cols["start"]-starts[:-1],sizes+1)+np.arange(starts[-1])
    rows=pool.visits[idx].astype(np.int32); rows[starts[1:]-1]=n
    h=highspy.Highs(); h.setOptionValue("output_flag",False); h.setOptionValue("threads",1)
    h.addRows(n+1,np.r_[np.ones(n),0],np.r_[np.ones(n),problem.vehicles],0,[],[],[])
    k=len(cols)
    h.addCols(k,cost,np.zeros(k),np.full(k,np.inf),len(rows),starts[:-1].astype(np.int32),rows,np.ones(len(rows)))
    if integer: h.changeColsIntegrality(k,np.arange(k,dtype=np.int32),np.ones(k,np.uint8))
    return h

def partition(problem,pool,depots,bound,most,keep,seconds,**opts):
    cols=pool.columns[pool.columns["size"]>0]; total=len(cols)
    cols=cols[np.argsort(cols["merit"])[:most]]
    cost=cols["onward_latency"]+cols["size"]*problem.depot_times[pool.visits[cols["start"]]][:,depots].min(axis=1)
    t=time.process_time()
    h=model(problem,pool,cols,cost,False); h.setOptionValue("presolve","off"); h.run()
    lp=h.getObjectiveValue(); rc=np.array(h.getSolution().col_dual); x=np.array(h.getSolution().col_value); t1=time.process_time()
    ok=np.flatnonzero(rc<bound-lp); nok=len(ok); ok=ok[np.argsort(rc[ok])[:keep]]
    h=model(problem,pool,cols[ok],cost[ok],True); h.setOptionValue("time_limit",seconds); h.setOptionValue("objective_bound",bound); h.setOptionValue("mip_rel_gap",0)
    for k,v in opts.items(): h.setOptionValue(k,v)
    h.run()
    return dict(total=total,lp=lp,frac=int((x>1e-6).sum()),nok=nok,mip=h.getObjectiveValue(),tlp=t1-t,tmip=time.process_time()-t1)
